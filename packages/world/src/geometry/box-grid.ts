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
  readonly #buckets: T[][];
  readonly #large: T[] = [];

  constructor(side: number, expected: number) {
    this.side = side;
    this.#buckets = Array.from({ length: 1 << (33 - Math.clz32(expected + 3)) }, () => []);
  }

  add(item: T): void {
    for (const bucket of this.#bucketsOf(item)) bucket.push(item);
  }

  remove(item: T): void {
    for (const bucket of this.#bucketsOf(item)) bucket.splice(bucket.indexOf(item), 1);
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
          gather(this.#bucketAt(left + column, bottom + row), box, search, found);
    } else for (const bucket of this.#buckets) gather(bucket, box, search, found);
    gather(this.#large, box, search, found);
    return found;
  }

  #bucketAt(column: number, row: number): T[] {
    return this.#buckets[(column + Math.imul(row, 0x9e3779b1)) & (this.#buckets.length - 1)] as T[];
  }

  #bucketsOf(box: Box): T[][] {
    const { side } = this;
    const left = Math.floor(box.left / side);
    const bottom = Math.floor(box.bottom / side);
    const columns = Math.floor(box.right / side) - left + 1;
    const count = columns * (Math.floor(box.top / side) - bottom + 1);
    if (!(count <= MOST_CELLS)) return [this.#large];
    const buckets: T[][] = [];
    for (let i = 0; i < count; i++)
      buckets.push(this.#bucketAt(left + (i % columns), bottom + Math.floor(i / columns)));
    return buckets;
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
