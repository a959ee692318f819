import { describe } from "#base";

export function toSeed(input: unknown = 1): number {
  if (typeof input === "number" && Number.isSafeInteger(input)) return input;
  throw new RangeError(`seed must be a whole number, not ${describe(input)}`);
}
