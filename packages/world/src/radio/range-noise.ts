import type { RandomStream } from "#base";

/** Draws from the standard normal distribution by the polar method, which needs no sine. */
function drawNormal(random: RandomStream): number {
  for (;;) {
    const x = 2 * random.next() - 1;
    const y = 2 * random.next() - 1;
    const square = x * x + y * y;
    if (square > 0 && square < 1) return x * Math.sqrt((-2 * Math.log(square)) / square);
  }
}

/**
 * Draws factors with a mean of 1 and this standard deviation. They are log-normal, since a normal factor can be
 * negative, and cutting it off at 0 would change both figures.
 */
export function rangeFactors(deviation: number, random: RandomStream): () => number {
  const variance = Math.log(1 + deviation * deviation);
  const spread = Math.sqrt(variance);
  return () => Math.exp(spread * drawNormal(random) - variance / 2);
}
