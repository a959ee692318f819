import type { Source } from "#base";

const MOST_EFFORT = 30_000_000;

/** Bounds the work of checking, since a few lines can define a type of any size, and equality is hard in general. */
export class Effort {
  readonly source: Source;
  /** The place that is being checked. */
  offset = 0;
  #left = MOST_EFFORT;

  constructor(source: Source) {
    this.source = source;
  }

  spend(amount: number): void {
    this.#left -= amount;
    if (this.#left < 0) this.refuse();
  }

  /** Spends on one level of a type. A type that holds itself is infinitely deep. */
  descend(depth: number): void {
    if (depth > this.source.limits.depth) throw this.source.tooDeep(this.offset);
    this.spend(4);
  }

  refuse(): never {
    throw this.source.pastLimit("the types here are too large to check", this.offset);
  }
}
