import { describe, messageOf, type RandomStream } from "#base";
import { distance, type Point } from "#knowledge";
import type { RadioSettings } from "./options.ts";

/** Reach forgives rounding, so a function that gives 1 at the range may be asked about a hair more. */
const ROUNDING = 1e-3;

/** One end of a message. */
export interface Placed {
  readonly position: Point | undefined;
}

/** Draws whether one receiver misses one message. */
export type LossDraw = (sender: Placed, receiver: Placed) => boolean;

function probabilityAt(loss: (distance: number) => unknown, apart: number): number | Error {
  try {
    const probability = loss(apart);
    if (typeof probability === "number" && probability >= -ROUNDING && probability <= 1 + ROUNDING) return probability;
    return new RangeError(
      `radio.loss gave ${describe(probability)} at a distance of ${apart}; it must give a probability from 0 to 1`,
    );
  } catch (cause) {
    return new Error(`radio.loss threw at a distance of ${apart}: ${messageOf(cause)}`, { cause });
  }
}

/**
 * Undefined if nothing is ever lost. A faulty function is no fault of the sender, who could also swallow the error, so
 * its first fault goes to `fail`.
 */
export function lossDraws(
  { loss }: RadioSettings,
  random: RandomStream,
  fail: (error: Error) => void,
): LossDraw | undefined {
  if (typeof loss === "number") return loss === 0 ? undefined : () => random.next() < loss;
  let failed = false;
  return ({ position: here }, { position: there }) => {
    const probability = probabilityAt(loss, here && there ? distance(here, there) : 0);
    if (typeof probability === "number") return random.next() < probability;
    if (!failed) fail(probability);
    failed = true;
    return true;
  };
}
