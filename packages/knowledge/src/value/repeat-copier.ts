import type { Limits } from "#base";
import { snapshotTuple } from "./snapshot.ts";
import { isList, type Tuple, type Value } from "./value.ts";

/** After so many repeats, a snapshot gets a second form that is quicker to compare with. */
const REPEATS_TO_THAW = 32;

const isNumbers = (field: Value): field is readonly number[] =>
  isList(field) && field.every((item) => typeof item === "number");

/** Only lists and plain values count as the same, since any other object may have been changed inside. */
function same(input: unknown, known: unknown): boolean {
  if (typeof known !== "object" || known === null) return input === known;
  if (!Array.isArray(known) || !Array.isArray(input) || input.length !== known.length) return false;
  for (let i = 0; i < known.length; i++) if (!same(input[i], known[i])) return false;
  return true;
}

function sameNumbers(input: unknown, numbers: Float64Array): boolean {
  if (!Array.isArray(input) || input.length !== numbers.length) return false;
  for (let i = 0; i < numbers.length; i++) if (input[i] !== numbers[i]) return false;
  return true;
}

class Copy {
  readonly snapshot: Tuple;
  repeats = 0;
  /** The engine reads a frozen list several times slower than another, and boxes its numbers. */
  #thawed: readonly (Value | Float64Array)[] | undefined = undefined;

  constructor(snapshot: Tuple) {
    this.snapshot = snapshot;
  }

  isRepeatedBy(input: unknown): boolean {
    const thawed = this.#thawed;
    if (thawed === undefined ? !same(input, this.snapshot) : !sameFields(input, thawed)) return false;
    if (++this.repeats === REPEATS_TO_THAW)
      this.#thawed = this.snapshot.map((field) => (isNumbers(field) ? Float64Array.from(field) : field));
    return true;
  }
}

function sameFields(input: unknown, fields: readonly (Value | Float64Array)[]): boolean {
  if (!Array.isArray(input) || input.length !== fields.length) return false;
  for (let i = 0; i < fields.length; i++) {
    const field = fields[i];
    if (!(field instanceof Float64Array ? sameNumbers(input[i], field) : same(input[i], field))) return false;
  }
  return true;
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
