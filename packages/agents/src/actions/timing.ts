import { type Clock, describe } from "#base";
import type { Timing } from "#knowledge";
import type { TimingOptions } from "./options.ts";

export const TIMING = ["ttl", "delay"];

/** Checks a user's `ttl` and `delay` at the border, and counts them from now. Undefined if neither has an effect. */
export function toTiming(clock: Clock, { ttl = Infinity, delay = 0 }: TimingOptions): Timing | undefined {
  if (ttl === Infinity && delay === 0) return undefined;
  if (typeof ttl !== "number" || !(ttl > 0))
    throw new RangeError(`ttl must be a number of milliseconds above 0, not ${describe(ttl)}`);
  if (typeof delay !== "number" || !(delay >= 0 && delay < Infinity))
    throw new RangeError(`delay must be a finite number of milliseconds, at least 0, not ${describe(delay)}`);
  if (delay >= ttl)
    throw new RangeError(`a tuple with ttl ${ttl} and delay ${delay} would never show, since both count from the call`);
  const now = clock.now();
  return { shows: delay > 0 ? now + delay : undefined, expires: ttl < Infinity ? now + ttl : undefined };
}
