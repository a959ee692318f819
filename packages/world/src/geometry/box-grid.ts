import { type Box, overlap } from "./box.ts";

/** A box that covers more cells than this is kept aside, where every search looks. */
const MOST_CELLS = 64;

/** What a `BoxGrid` holds. Its box must not change while it is there. */
export interface Filed extends Box {
  /** The last search that found it. */
  foundBy: number;
}

let searches = 0;

/** Boxes that come and go, each in the square cells that it covers. Far cells may share a bucket. */
export class BoxGrid<T extends Filed> {
  readonly side: number;
  /** Each is replaced when it changes, since a list that grows in place keeps room for many more. */
  readonly #buckets: (readonly T[])[];
  readonly #large = new Set<T>();

  constructor(side: number, expected: number) {
    this.side = side;
    this.#buckets = new Array<readonly T[]>(1 << (33 - Math.clz32(expected + 3))).fill([]);
  }

  add(item: T): void {
    if (!this.#change(item, (bucket) => bucket.concat([item]))) this.#large.add(item);
  }

  remove(item: T): void {
    if (!this.#change(item, (bucket) => bucket.toSpliced(bucket.indexOf(item), 1))) this.#large.delete(item);
  }

  /** The items that overlap a box, each once. */
  search(box: Box): T[] {
    const { side } = this;
    const found: T[] = [];
    const search = ++searches;
    const left = Math.floor(box.left / side);
    const bottom = Math.floor(box.bottom / side);
    const columns = Math.floor(box.right / side) - left + 1;
    const rows = Math.floor(box.top / side) - bottom + 1;
    if (columns * rows <= this.#buckets.length) {
      for (let row = 0; row < rows; row++)
        for (let column = 0; column < columns; column++)
          gather(this.#buckets[this.#placeOf(left + column, bottom + row)] as T[], box, search, found);
    } else for (const bucket of this.#buckets) gather(bucket, box, search, found);
    if (this.#large.size > 0) for (const item of this.#large) if (overlap(item, box)) found.push(item);
    return found;
  }

  #placeOf(column: number, row: number): number {
    return (column + Math.imul(row, 0x9e3779b1)) & (this.#buckets.length - 1);
  }

  /** Replaces the bucket of each cell that a box covers. False if those are too many. */
  #change(box: Box, changed: (bucket: readonly T[]) => readonly T[]): boolean {
    const { side } = this;
    const left = Math.floor(box.left / side);
    const bottom = Math.floor(box.bottom / side);
    const columns = Math.floor(box.right / side) - left + 1;
    const count = columns * (Math.floor(box.top / side) - bottom + 1);
    if (!(count <= MOST_CELLS)) return false;
    for (let i = 0; i < count; i++) {
      const place = this.#placeOf(left + (i % columns), bottom + Math.floor(i / columns));
      this.#buckets[place] = changed(this.#buckets[place] as T[]);
    }
    return true;
  }
}

function gather<T extends Filed>(bucket: readonly T[], box: Box, search: number, found: T[]): void {
  for (let i = 0; i < bucket.length; i++) {
    const item = bucket[i] as T;
    if (item.foundBy === search || !overlap(item, box)) continue;
    item.foundBy = search;
    found.push(item);
  }
}
