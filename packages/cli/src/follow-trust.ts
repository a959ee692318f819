import type { Runtime, TrustOptions } from "scel";
import { coreOf } from "#agents";
import { type Cancel, messageOf } from "#base";
import { type IdentityFlags, trustFrom } from "./identity-flags.ts";

const LOOK_EVERY = 500;

/**
 * Reads the files of a runtime's trust again and again, since a mounted secret changes without any signal. A change counts
 * once two looks agree, so a file that is half written does not. A fault is logged, and leaves the trust as it was.
 */
export function followTrust(runtime: Runtime, flags: IdentityFlags, first: TrustOptions): Cancel {
  const { log } = coreOf(runtime).environment;
  const textOf = ({ secret, credential, authorities, revoked }: TrustOptions): string =>
    JSON.stringify([secret, credential, authorities, revoked]);
  let [seen, settled] = [textOf(first), textOf(first)];
  /** True the first time that two looks in a row find something new. */
  const isNews = (found: string): boolean => {
    const news = found === seen && found !== settled;
    seen = found;
    if (news) settled = found;
    return news;
  };
  const complain = (error: unknown): void => log?.("error", "trust", `the trust stays as it was: ${messageOf(error)}`);
  const look = (): void => {
    let trust: TrustOptions;
    try {
      trust = trustFrom(flags);
    } catch (error) {
      if (isNews(messageOf(error))) complain(error);
      return;
    }
    if (!isNews(textOf(trust))) return;
    try {
      runtime.setTrust(trust);
      log?.("info", "trust", "the changed keys and lists are in force");
    } catch (error) {
      complain(error);
    }
  };
  const timer = (flags.credential ?? flags.secretFile) === undefined ? undefined : setInterval(look, LOOK_EVERY);
  return () => clearInterval(timer);
}
