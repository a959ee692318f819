import type { PatternNode } from "scel/patterns";

// Flajolet and Martin's counting: some bitmaps, kept as the set of their bits. The error is about 0.78 / √BITMAPS.
const BITMAPS = 32;
const BITS = 32;
const BIAS = 0.77351;

/** One bit in each bitmap, of which each is half as likely as the one before. */
export function sketch({ self }: PatternNode): number[] {
  const bit = (): number => Math.min(BITS - 1, Math.floor(-Math.log2(1 - self.random())));
  return Array.from({ length: BITMAPS }, (_, bitmap) => bitmap * BITS + bit());
}

/** How many sketches were fused, judged by where the bitmaps have their first gap. */
export function evaluate(_node: PatternNode, synopsis: readonly number[]): number {
  const bits = new Set(synopsis);
  let filled = 0;
  for (let bitmap = 0; bitmap < BITMAPS; bitmap++)
    for (let bit = 0; bit < BITS && bits.has(bitmap * BITS + bit); bit++) filled++;
  return Math.round(2 ** (filled / BITMAPS) / BIAS);
}
