import { createHash } from "node:crypto";
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plusFromState } from "pure-rand/generator/xoroshiro128plus";
import type { Randomness } from "#ports";

const hashOf = (text: string): Buffer => createHash("sha256").update(text).digest();

/** Streams that depend on the seed and their own name, and so not on each other. */
export function seededRandomness(seed: number): Randomness {
  return (name) => {
    const state = hashOf(`numbers ${seed} ${name}`);
    const generator = xoroshiro128plusFromState([0, 4, 8, 12].map((offset) => state.readInt32LE(offset)));
    let tokens = 0;
    return {
      next: () => uniformFloat64(generator),
      token: () => hashOf(`token ${tokens++} ${seed} ${name}`).toString("hex", 0, 16),
    };
  };
}
