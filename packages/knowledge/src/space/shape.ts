import { hashValue, mix } from "../value/hash.ts";
import type { Tuple, Value } from "../value/value.ts";
import { type Aged, AgeQueue } from "./age-queue.ts";
import { HashTable } from "./hash-table.ts";
import type { Pattern } from "./pattern.ts";
import { Any, Hole } from "./template.ts";

/** Up to this many items, a scan beats an index. */
export const FEW = 8;

/**
 * Items filed under one shape of template: its length, its holes, and which fields it fixes. All that matches a
 * template of that shape lies in one bucket, found by the hash of the fixed fields.
 */
export class Shape<T extends Aged> {
  readonly #holes: readonly (Hole | undefined)[];
  /** A bucket of one is the item itself, since keys are often unique. */
  readonly #buckets = new HashTable<T | AgeQueue<T>>();

  constructor(pattern: Pattern) {
    this.#holes = pattern.map((field) => (field instanceof Hole ? Hole.unchecked(field) : undefined));
  }

  get empty(): boolean {
    return this.#buckets.size === 0;
  }

  isShapeOf(pattern: Pattern): boolean {
    const holes = this.#holes;
    if (holes.length !== pattern.length) return false;
    for (let i = 0; i < holes.length; i++) {
      const field = pattern[i];
      if (holes[i] !== (field instanceof Hole ? Hole.unchecked(field) : undefined)) return false;
    }
    return true;
  }

  /** Whether some template of this shape matches the tuple. */
  covers(tuple: Tuple): boolean {
    const holes = this.#holes;
    if (holes.length !== tuple.length) return false;
    for (let i = 0; i < holes.length; i++) if (holes[i]?.accepts(tuple[i] as Value) === false) return false;
    return true;
  }

  /** Whether all that matches the template lies in one bucket, although the template may be of a narrower shape. */
  includes(pattern: Pattern): boolean {
    const holes = this.#holes;
    if (holes.length !== pattern.length) return false;
    return pattern.every((field, i) => {
      const hole = holes[i];
      return field instanceof Hole ? hole === field || hole === Any : hole === undefined || hole.accepts(field);
    });
  }

  /** How many items the bucket of `fields` holds. */
  count(fields: Pattern): number {
    const bucket = this.#buckets.get(this.#hash(fields));
    return bucket instanceof AgeQueue ? bucket.size : bucket === undefined ? 0 : 1;
  }

  add(fields: Pattern, item: T): void {
    const hash = this.#hash(fields);
    const bucket = this.#buckets.get(hash);
    if (bucket === undefined) this.#buckets.set(hash, item);
    else if (bucket instanceof AgeQueue) bucket.add(item);
    else {
      const queue = new AgeQueue<T>();
      queue.add(bucket);
      queue.add(item);
      this.#buckets.set(hash, queue);
    }
  }

  remove(fields: Pattern, item: T): void {
    const hash = this.#hash(fields);
    const bucket = this.#buckets.get(hash);
    if (bucket instanceof AgeQueue && bucket.size > 1) bucket.remove(item);
    else this.#buckets.delete(hash);
  }

  /** The oldest item in the bucket of `fields`, past the age `after`, that passes `test`. */
  find<A extends Pattern>(fields: A, test: (item: T, fields: A) => boolean, after = -Infinity): T | undefined {
    const bucket = this.#buckets.get(this.#hash(fields));
    if (bucket instanceof AgeQueue) return bucket.find(test, fields, after);
    return bucket !== undefined && bucket.age > after && test(bucket, fields) ? bucket : undefined;
  }

  #hash(fields: Pattern): number {
    let hash = 0;
    for (let i = 0; i < fields.length; i++) {
      if (this.#holes[i] === undefined) hash = mix(hash, hashValue(fields[i] as Value));
    }
    // Once more, since keys that differ only in their high bits must differ in the low ones, which choose the slot.
    return mix(hash, 0) & 0x3fffffff;
  }
}
