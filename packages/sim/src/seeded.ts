import { createHash } from "node:crypto";
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plusFromState } from "pure-rand/generator/xoroshiro128plus";
import type { Randomness, RandomStream } from "#base";

const hashOf = (text: string): Buffer => createHash("sha256").update(text).digest();

class SeededStream implements RandomStream {
  readonly #seed: number;
  readonly #name: string;
  readonly #onDraw: ((name: string) => void) | undefined;
  /** It is made at the first draw, since many streams never have one. */
  #generator: ReturnType<typeof xoroshiro128plusFromState> | undefined;
  #tokens = 0;

  constructor(seed: number, name: string, onDraw: ((name: string) => void) | undefined) {
    this.#seed = seed;
    this.#name = name;
    this.#onDraw = onDraw;
  }

  next(): number {
    this.#onDraw?.(this.#name);
    if (this.#generator === undefined) {
      const state = hashOf(`numbers ${this.#seed} ${this.#name}`);
      this.#generator = xoroshiro128plusFromState([0, 4, 8, 12].map((offset) => state.readInt32LE(offset)));
    }
    return uniformFloat64(this.#generator);
  }

  token(): string {
    this.#onDraw?.(this.#name);
    return hashOf(`token ${this.#tokens++} ${this.#seed} ${this.#name}`).toString("hex", 0, 16);
  }
}

/** Streams that depend on the seed and their own name, and so not on each other. */
export function seededRandomness(seed: number, onDraw?: (name: string) => void): Randomness {
  return (name) => new SeededStream(seed, name, onDraw);
}
