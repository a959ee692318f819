import type { Value } from "#knowledge";
import type { Domain } from "./domain.ts";
import { type Frame, frameIn, keyedIn, sentIn, valueIn } from "./frame.ts";

/** The neighbours that have reached one place, and what they sent from it. */
export class Place {
  readonly domain: Domain;
  /** For one reader, in the order of the domain. A branch has none. */
  readonly values: readonly Value[];
  /** The side that this is, if it is a branch. */
  readonly side: boolean | undefined;
  readonly #frames: readonly Frame[];
  readonly #index: number;
  #inside: Hearing | undefined = undefined;

  constructor(domain: Domain, frames: readonly Frame[], index: number, values: readonly Value[], side?: boolean) {
    this.domain = domain;
    this.values = values;
    this.side = side;
    this.#frames = frames;
    this.#index = index;
  }

  /** Most bodies have no exchange of their own, and never ask. */
  get inside(): Hearing {
    this.#inside ??= new Hearing(
      this.domain,
      this.#frames.map((frame) => frameIn(frame[this.#index])),
    );
    return this.#inside;
  }
}

/** Apart from the general case, so that the engine keeps these arrays unboxed. Undefined unless all are numbers. */
function numbersAt(frames: readonly Frame[], index: number): number[] | undefined {
  const numbers = new Array<number>(frames.length);
  for (let k = 0; k < frames.length; k++) {
    const entry = (frames[k] as Frame)[index];
    if (typeof entry !== "number") return undefined;
    numbers[k] = entry;
  }
  return numbers;
}

/** Undefined unless all have reached the place. */
function valuesAt(frames: readonly Frame[], index: number, reader: number): Value[] | undefined {
  const values = new Array<Value>(frames.length);
  for (let k = 0; k < frames.length; k++) {
    const value = valueIn((frames[k] as Frame)[index], reader);
    if (value === undefined) return undefined;
    values[k] = value;
  }
  return values;
}

/**
 * What the aligned neighbours sent from one scope. It remembers each place that it has looked up, so a device whose
 * neighbours have nothing new to say can keep it, and need not visit their messages, which lie all over the heap.
 */
export class Hearing {
  readonly domain: Domain;
  readonly frames: readonly Frame[];
  readonly #places: (Place | undefined)[] = [];

  constructor(domain: Domain, frames: readonly Frame[]) {
    this.domain = domain;
    this.frames = frames;
  }

  exchange(index: number, reader: number): Place {
    const known = this.#places[index];
    if (known !== undefined && known.side === undefined) return known;
    const { domain, frames } = this;
    const values = numbersAt(frames, index) ?? valuesAt(frames, index, reader);
    const place =
      values === undefined
        ? this.#those((frame) => sentIn(frame[index]) !== undefined).exchange(index, reader)
        : new Place(domain, frames, index, values);
    this.#places[index] = place;
    return place;
  }

  branch(index: number, side: boolean): Place {
    const known = this.#places[index];
    if (known?.side === side) return known;
    const { domain, frames } = this.#those((frame) => sentIn(frame[index]) === side);
    const place = new Place(domain, frames, index, [], side);
    this.#places[index] = place;
    return place;
  }

  keyed(key: string): Hearing {
    const { domain, frames } = this.#those((frame) => keyedIn(frame)?.has(key) === true);
    return new Hearing(
      domain,
      frames.map((frame) => keyedIn(frame)?.get(key) as Frame),
    );
  }

  #those(test: (frame: Frame) => boolean): Hearing {
    const { domain, frames } = this;
    if (frames.every(test)) return this;
    return new Hearing(
      domain.filter((_, k) => test(frames[k] as Frame)),
      frames.filter(test),
    );
  }
}
