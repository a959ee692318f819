import type { NValue } from "../calculus/nvalue.ts";
import { senseIds } from "../calculus/sensors.ts";
import { argMinHood } from "./neighbourhood.ts";

/** True for the one lowest neighbour, if it is lower than the device itself. Among equals it is the least id. */
export function parentIn(distances: NValue<number>): NValue<boolean> {
  const own = distances.self;
  const lowest = distances.fold(own, Math.min);
  const isLowest = distances.map((theirs) => theirs === lowest && theirs < own);
  if (isLowest.fold(0, (count, is) => (is ? count + 1 : count)) < 2) return isLowest;
  const parent = argMinHood(distances);
  return senseIds().map((id) => id === parent);
}
