import type { Limits } from "#base";
import { snapshotTuple } from "./snapshot.ts";
import { isList, type Tuple, type Value } from "./value.ts";

/** After so many repeats, a snapshot gets a second form that is quicker to compare with. */
const REPEATS_TO_THAW = 32;

/** The engine reads a frozen list several times slower than another, and boxes its numbers. */
function thawed(value: Value): unknown {
  if (!isList(value)) return value;
  return value.every((item) => typeof item === "number") ? Float64Array.from(value) : value.map(thawed);
}

function sameNumbers(input: readonly unknown[], numbers: Float64Array): boolean {
  for (let i = 0; i < numbers.length; i++) if (input[i] !== numbers[i]) return false;
  return true;
}

/** Only lists and plain values count as the same, since any other object may have been changed inside. */
function same(input: unknown, known: unknown): boolean {
  if (typeof known !== "object" || known === null) return input === known;
  if (!Array.isArray(input)) return false;
  if (known instanceof Float64Array) return input.length === known.length && sameNumbers(input, known);
  if (!Array.isArray(known) || input.length !== known.length) return false;
  for (let i = 0; i < known.length; i++) if (!same(input[i], known[i])) return false;
  return true;
}

class Copy {
  readonly snapshot: Tuple;
  repeats = 0;
  #known: unknown;

  constructor(snapshot: Tuple) {
    this.snapshot = this.#known = snapshot;
  }

  isRepeatedBy(input: unknown): boolean {
    if (!same(input, this.#known)) return false;
    if (++this.repeats === REPEATS_TO_THAW) this.#known = thawed(this.snapshot);
    return true;
  }
}

/** Where copiers with the same limits keep the tuple that has been repeated most. */
export class Commonest {
  copy: Copy | undefined = undefined;
}

/**
 * Takes snapshots of tuples that often repeat, as a sensor's do: its own last one, or one that all sensors of its kind
 * give while they sense nothing. A repeat gets the same snapshot again.
 */
export class RepeatCopier {
  readonly #commonest: Commonest;
  #last: Copy | undefined = undefined;

  constructor(commonest: Commonest) {
    this.#commonest = commonest;
  }

  copy(input: unknown, name: string, limits: Limits): Tuple {
    const common = this.#commonest.copy;
    let copy = this.#last;
    if (common?.isRepeatedBy(input)) copy = common;
    else if (copy === undefined || !copy.isRepeatedBy(input)) copy = new Copy(snapshotTuple(input, name, limits));
    if (copy.repeats > (common?.repeats ?? -1)) this.#commonest.copy = copy;
    this.#last = copy;
    return copy.snapshot;
  }
}
