import type { Tuple } from "../value/value.ts";
import { type Aged, AgeQueue } from "./age-queue.ts";
import { fits, type Pattern } from "./pattern.ts";
import { FEW, Shape } from "./shape.ts";

export interface Patterned extends Aged {
  readonly pattern: Pattern;
}

const wants = (item: Patterned, tuple: Tuple): boolean => fits(item.pattern, tuple);

/** The mirror of a tuple space: it holds templates, and finds those that match a tuple. */
export class PatternIndex<T extends Patterned> {
  readonly #items = new AgeQueue<T>();
  #shapes: Shape<T>[] | undefined;

  get size(): number {
    return this.#items.size;
  }

  add(item: T): void {
    this.#items.add(item);
    if (this.#shapes !== undefined) file(this.#shapes, item);
    else if (this.#items.size > FEW) {
      this.#shapes = [];
      for (const each of this.#items.toArray()) file(this.#shapes, each);
    }
  }

  remove(item: T): void {
    if (!this.#items.remove(item) || this.#shapes === undefined) return;
    const at = this.#shapes.findIndex((shape) => shape.isShapeOf(item.pattern));
    const shape = this.#shapes[at];
    shape?.remove(item.pattern, item);
    if (shape?.empty) this.#shapes.splice(at, 1);
    if (this.#items.size === 0) this.#shapes = undefined;
  }

  /** The oldest item past the age `after` whose template matches the tuple. */
  next(tuple: Tuple, after: number): T | undefined {
    if (this.#shapes === undefined) return this.#items.find(wants, tuple, after);
    let oldest: T | undefined;
    for (const shape of this.#shapes) {
      if (shape.covers(tuple)) oldest = older(oldest, shape.find(tuple, wants, after));
    }
    return oldest;
  }

  all(): T[] {
    return this.#items.toArray();
  }
}

export function older<T extends Aged>(a: T | undefined, b: T | undefined): T | undefined {
  return a === undefined || (b !== undefined && b.age < a.age) ? b : a;
}

function file<T extends Patterned>(shapes: Shape<T>[], item: T): void {
  let shape = shapes.find((each) => each.isShapeOf(item.pattern));
  if (shape === undefined) {
    shape = new Shape(item.pattern);
    shapes.push(shape);
  }
  shape.add(item.pattern, item);
}
