import { checkOptions, describe } from "#base";
import type { RuntimeCore } from "../model/core.ts";

export interface CloseOptions {
  /** First starts no new `take`, here or of a tuple here, and gives the work of those under way this many milliseconds. */
  readonly drain?: number | undefined;
}

/** Checks a user's options at the border. Undefined if there is to be no drain. */
export function toDrainTime(options: CloseOptions = {}): number | undefined {
  checkOptions(options, ["drain"], "close");
  const { drain: time } = options;
  if (time === undefined || (typeof time === "number" && time >= 0 && time < Infinity)) return time;
  throw new RangeError(`drain must be a finite number of milliseconds, at least 0, not ${describe(time)}`);
}

/** Lets no loan begin, and resolves once those that it has and those that it has given have ended, or the time has passed. */
export function drain(core: RuntimeCore, milliseconds: number): Promise<void> {
  const { clock } = core;
  const work = core.step(() => {
    core.tracer?.reshaped(core);
    core.draining = true;
    const scopes = [...core.index.members, ...core.guests].flatMap((member) => member.scopes.toArray());
    return scopes.flatMap((scope) => scope.toArray()).flatMap((action) => action.drain?.() ?? []);
  });
  const lent = new Promise<void>((resolve) => {
    core.onLoansEnded = resolve;
    if (core.loans.size === 0) resolve();
  });
  return new Promise((resolve) => {
    const cancel = clock.at(clock.now() + milliseconds, resolve);
    // An agent hears that its take is done before it is stopped.
    void Promise.all([...work, lent]).then(() => clock.soon(() => resolve(cancel())));
  });
}
