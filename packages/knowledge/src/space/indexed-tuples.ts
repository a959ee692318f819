import { AgeQueue } from "./age-queue.ts";
import { fits, type Pattern } from "./pattern.ts";
import type { Stored } from "./repository.ts";
import { FEW, Shape } from "./shape.ts";

/** Each index slows every put a little, so past this many the one used longest ago gives way. */
const MOST_INDEXES = 64;

const isMatch = (item: Stored, pattern: Pattern): boolean => fits(pattern, item.tuple);

/** Many tuples. The first look-up with a template of a new shape builds an index for that shape. */
export class IndexedTuples {
  readonly #items = new AgeQueue<Stored>();
  /** Roughly, the most recently used first. */
  readonly #indexes: Shape<Stored>[] = [];

  add(item: Stored): void {
    this.#items.add(item);
    for (const index of this.#indexes) if (index.covers(item.tuple)) index.add(item.tuple, item);
  }

  remove(item: Stored): boolean {
    if (!this.#items.remove(item)) return false;
    for (const index of this.#indexes) if (index.covers(item.tuple)) index.remove(item.tuple, item);
    return true;
  }

  find(pattern: Pattern, accept: ((item: Stored) => boolean) | undefined): Stored | undefined {
    return this.#indexFor(pattern).find(
      pattern,
      accept === undefined ? isMatch : (item) => isMatch(item, pattern) && accept(item),
    );
  }

  all(): Stored[] {
    return this.#items.toArray();
  }

  #indexFor(pattern: Pattern): Shape<Stored> {
    const indexes = this.#indexes;
    for (let i = 0; i < indexes.length; i++) {
      const index = indexes[i] as Shape<Stored>;
      if (!index.isShapeOf(pattern)) continue;
      if (i > FEW) indexes.unshift(...indexes.splice(i, 1));
      return index;
    }
    const index = new Shape<Stored>(pattern);
    for (const item of this.all()) if (index.covers(item.tuple)) index.add(item.tuple, item);
    if (indexes.unshift(index) > MOST_INDEXES) indexes.pop();
    return index;
  }
}
