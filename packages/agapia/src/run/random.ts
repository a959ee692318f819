function scramble(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x7feb352d);
  const twice = Math.imul(once ^ (once >>> 15), 0x846ca68b);
  return twice ^ (twice >>> 16);
}

/**
 * The key of a place within another: an operand, a round of a loop, a `random` in a module. A draw depends on its key
 * alone and not on the draws before it, so processes need share no generator. No key depends on an axis or an offset,
 * so the dual draws the same numbers.
 */
export function keyWithin(key: number, place: number): number {
  return scramble(scramble(key + 0x9e3779b9) ^ place);
}

export function keyOfSeed(seed: number): number {
  return keyWithin(Math.floor(seed / 2 ** 32) | 0, seed | 0);
}

/** An integer from 0 to `most`. */
export function draw(key: number, most: number): number {
  const fraction = ((keyWithin(key, 0) >>> 11) * 2 ** 32 + (keyWithin(key, 1) >>> 0)) / 2 ** 53;
  return Math.floor(fraction * (most + 1));
}
