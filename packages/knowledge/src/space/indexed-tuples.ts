import { AgeQueue } from "./age-queue.ts";
import { fits, type Pattern } from "./pattern.ts";
import type { Stored } from "./repository.ts";
import { FEW, Shape } from "./shape.ts";
import { Any, Hole } from "./template.ts";

/** Each index takes memory and slows every put a little, so only this many shapes have one of their own. */
const MOST_INDEXES = 64;
/** Of a template's fixed fields, so many are tried as the key of a shared index. */
const MOST_KEYS = 8;
/** Filing a tuple in an index costs about as much as passing over this many. */
const COST_OF_FILING = 32;

const isMatch = (item: Stored, pattern: Pattern): boolean => fits(pattern, item.tuple);

/** The templates that fix only one of this template's fields, or none if it fixes none. */
function widenings(pattern: Pattern): Pattern[] {
  const fixed = [...pattern.keys()].filter((place) => !(pattern[place] instanceof Hole)).slice(0, MOST_KEYS);
  return (fixed.length > 0 ? fixed : [-1]).map((key) => pattern.map((field, place) => (place === key ? field : Any)));
}

/**
 * Many tuples. The first look-up with a template of a new shape builds an index for that shape. Once there are many,
 * further shapes share them, and some on single fields. Such a shape replaces another's index when sharing has cost as
 * much as that does.
 */
export class IndexedTuples {
  readonly #items = new AgeQueue<Stored>();
  /** Roughly, the most recently used first. */
  readonly #indexes: Shape<Stored>[] = [];
  /** The indexes on single fields, by the length of their tuples. */
  #byField: Map<number, Shape<Stored>[]> | undefined;
  /** The tuples and indexes that look-ups have passed over since an index was last replaced. */
  #passed = 0;

  add(item: Stored): void {
    const { tuple } = item;
    this.#items.add(item);
    for (const index of this.#indexes) if (index.covers(tuple)) index.add(tuple, item);
    if (this.#byField !== undefined) for (const index of this.#byField.get(tuple.length) ?? []) index.add(tuple, item);
  }

  remove(item: Stored): boolean {
    const { tuple } = item;
    if (!this.#items.remove(item)) return false;
    for (const index of this.#indexes) if (index.covers(tuple)) index.remove(tuple, item);
    if (this.#byField !== undefined)
      for (const index of this.#byField.get(tuple.length) ?? []) index.remove(tuple, item);
    return true;
  }

  find(pattern: Pattern, accept: ((item: Stored) => boolean) | undefined, after?: number): Stored | undefined {
    const index = this.#ownIndex(pattern);
    if (index === undefined) return this.#findShared(pattern, accept, after);
    return index.find(
      pattern,
      accept === undefined ? isMatch : (item) => isMatch(item, pattern) && accept(item),
      after,
    );
  }

  all(): Stored[] {
    return this.#items.toArray();
  }

  #ownIndex(pattern: Pattern): Shape<Stored> | undefined {
    const indexes = this.#indexes;
    for (let i = 0; i < indexes.length; i++) {
      const index = indexes[i] as Shape<Stored>;
      if (!index.isShapeOf(pattern)) continue;
      if (i > FEW) indexes.unshift(...indexes.splice(i, 1));
      return index;
    }
    if (indexes.length === MOST_INDEXES) {
      if (this.#passed < COST_OF_FILING * this.#items.size) return undefined;
      this.#passed = 0;
      indexes.pop();
    }
    indexes.unshift(this.#build(pattern));
    return indexes[0];
  }

  /** Looks in the smallest bucket that holds all matches. */
  #findShared(pattern: Pattern, accept?: (item: Stored) => boolean, after?: number): Stored | undefined {
    const onFields = widenings(pattern).map((wide) => this.#fieldIndex(wide));
    const few = onFields.find((index) => index.count(pattern) <= FEW);
    const best =
      few ??
      [...onFields, ...this.#indexes.filter((index) => index.includes(pattern))].reduce((a, b) =>
        b.count(pattern) < a.count(pattern) ? b : a,
      );
    this.#passed += MOST_INDEXES;
    const isWanted = (item: Stored): boolean => {
      this.#passed++;
      return isMatch(item, pattern) && (accept === undefined || accept(item));
    };
    return best.find(pattern, isWanted, after);
  }

  #fieldIndex(wide: Pattern): Shape<Stored> {
    this.#byField ??= new Map();
    const indexes = this.#byField.get(wide.length) ?? [];
    const known = indexes.find((index) => index.isShapeOf(wide));
    if (known !== undefined) return known;
    const index = this.#build(wide);
    this.#byField.set(wide.length, [...indexes, index]);
    return index;
  }

  #build(pattern: Pattern): Shape<Stored> {
    const index = new Shape<Stored>(pattern);
    for (const item of this.all()) if (index.covers(item.tuple)) index.add(item.tuple, item);
    return index;
  }
}
