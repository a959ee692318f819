import { AgeQueue } from "./age-queue.ts";
import { fits, type Pattern } from "./pattern.ts";
import type { Repository, Stored } from "./repository.ts";
import { FEW, Shape } from "./shape.ts";

/** Each index slows every put a little, so past this many the one used longest ago gives way. */
const MOST_INDEXES = 64;

const isMatch = (item: Stored, pattern: Pattern): boolean => fits(pattern, item.tuple);

/**
 * The repository in memory. The first look-up with a template of a new shape builds an index for that shape, so from
 * then on a look-up costs what it finds, whichever fields the template fixes.
 */
export class TupleSpace implements Repository {
  readonly #items = new AgeQueue<Stored>();
  /** Roughly, the most recently used first. */
  #indexes: Shape<Stored>[] | undefined;

  get size(): number {
    return this.#items.size;
  }

  add(item: Stored): void {
    this.#insert(item);
  }

  find(template: Pattern, accept?: (item: Stored) => boolean): Stored | undefined {
    const test = accept === undefined ? isMatch : (item: Stored) => isMatch(item, template) && accept(item);
    return this.#items.size <= FEW ? this.#items.find(test, template) : this.#indexFor(template).find(template, test);
  }

  all(): Stored[] {
    return this.#items.toArray();
  }

  reserve(item: Stored): boolean {
    if (!this.#items.remove(item)) return false;
    if (this.#items.size === 0) this.#indexes = undefined;
    if (this.#indexes === undefined) return true;
    for (const index of this.#indexes) if (index.covers(item.tuple)) index.remove(item.tuple, item);
    return true;
  }

  commit(_item: Stored): void {
    // Reserving took it out already, and memory has nothing else to forget.
  }

  release(item: Stored): void {
    this.#insert(item);
  }

  #insert(item: Stored): void {
    this.#items.add(item);
    if (this.#indexes === undefined) return;
    for (const index of this.#indexes) if (index.covers(item.tuple)) index.add(item.tuple, item);
  }

  #indexFor(pattern: Pattern): Shape<Stored> {
    this.#indexes ??= [];
    const indexes = this.#indexes;
    for (let i = 0; i < indexes.length; i++) {
      const index = indexes[i] as Shape<Stored>;
      if (!index.isShapeOf(pattern)) continue;
      if (i > FEW) indexes.unshift(...indexes.splice(i, 1));
      return index;
    }
    const index = new Shape<Stored>(pattern);
    for (const item of this.#items.toArray()) if (index.covers(item.tuple)) index.add(item.tuple, item);
    if (indexes.unshift(index) > MOST_INDEXES) indexes.pop();
    return index;
  }
}
