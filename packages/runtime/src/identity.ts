import { type Cancel, type Clock, describe, type Log, warn } from "#base";
import { LONGEST_NAME } from "#ports";
import { Trust, type TrustOptions } from "#trust";

/** A runtime warns of its own credential's end this long before, and then once a day. */
const NOTICE = 7 * 86_400_000;
const DAY = 86_400_000;

/** Checks a user's `name` at the border. */
export function toName(name: unknown): string | undefined {
  if (name === undefined || (typeof name === "string" && name !== "" && name.length <= LONGEST_NAME)) return name;
  throw new TypeError(`name must be a string of 1 to ${LONGEST_NAME} characters, not ${describe(name)}`);
}

/** As `new Trust`, for a real runtime, which checks others' credentials only if it has one itself. */
export function toTrust(options: TrustOptions, now: number): Trust {
  if (options.credential === undefined && (options.authorities ?? options.revoked) !== undefined)
    throw new TypeError("authorities and revoked need a credential (--credential)");
  if (options.credential !== undefined && options.authorities === undefined)
    throw new TypeError("a runtime with a credential needs authorities, the public keys that it trusts (--authority)");
  return new Trust(options, now);
}

export function warnOfWeakness({ warning }: Trust, log: Log | undefined): void {
  if (warning === undefined) return;
  if (log === undefined) warn(warning);
  else log("warn", "weak secret", warning);
}

/** Logs that the runtime's credential is about to expire, until it is replaced. */
export function watchExpiry(trust: Trust, clock: Clock, log: Log): Cancel {
  let timer: ReturnType<typeof setTimeout>;
  const look = (): void => {
    const { name, expires = Infinity } = trust.credential ?? {};
    if (expires - clock.now() < NOTICE) {
      const at = new Date(expires).toISOString();
      log("warn", "expiring", `the credential "${name}" expires at ${at}; issue a new one`, { expires: at });
    }
    timer = setTimeout(look, DAY).unref();
  };
  look();
  return () => clearTimeout(timer);
}
