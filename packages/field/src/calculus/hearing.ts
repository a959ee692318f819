import type { Value } from "#knowledge";
import type { Domain } from "./domain.ts";
import { type Frame, frameIn, keyedIn, sentIn, valueIn } from "./frame.ts";

/** Apart from the general case, so that the engine keeps these arrays unboxed. Undefined unless all are numbers. */
function numbersAt(frames: readonly Frame[], index: number): number[] | undefined {
  if (typeof frames[0]?.[index] !== "number") return undefined;
  const numbers = new Array<number>(frames.length);
  for (let k = 0; k < frames.length; k++) {
    const entry = (frames[k] as Frame)[index];
    if (typeof entry !== "number") return undefined;
    numbers[k] = entry;
  }
  return numbers;
}

function valuesAt(frames: readonly Frame[], index: number, reader: number): Value[] | undefined {
  const values = new Array<Value>(frames.length);
  for (let k = 0; k < frames.length; k++) {
    const value = valueIn((frames[k] as Frame)[index], reader);
    if (value === undefined) return undefined;
    values[k] = value;
  }
  return values;
}

/** The aligned neighbours of one scope, and what they sent from it. It lasts for one round. */
export class Hearing {
  readonly domain: Domain;
  /** In the order of the domain. */
  readonly frames: readonly Frame[];

  constructor(domain: Domain, frames: readonly Frame[]) {
    this.domain = domain;
    this.frames = frames;
  }

  /** What they sent to one reader from a place. Undefined unless all have reached it. */
  values(index: number, reader: number): readonly Value[] | undefined {
    return numbersAt(this.frames, index) ?? valuesAt(this.frames, index, reader);
  }

  /** Those that have reached a place. */
  reached(index: number): Hearing {
    return this.#those((frame) => sentIn(frame[index]) !== undefined);
  }

  /** Those that have taken one side of a branch. */
  took(index: number, side: boolean): Hearing {
    return this.#those((frame) => sentIn(frame[index]) === side);
  }

  /** What they sent from inside a place. */
  inside(index: number): Hearing {
    return new Hearing(
      this.domain,
      this.frames.map((frame) => frameIn(frame[index])),
    );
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
