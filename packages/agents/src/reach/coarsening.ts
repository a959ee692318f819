import type { Point } from "#knowledge";
import { cellOf } from "#knowledge";

// Larger cells alter the last digits of the times of meetings, so they are only for bodies that are very far apart:
// cells could grow by `LEAST_FACTOR` and stay almost empty, and early in a run by far more.
const LEAST_FACTOR = 16;
const ALMOST_EMPTY = 0.5;
const LEAST_FACTOR_TIMES_CROSSINGS = 2 ** 17;

/** Looking at this many more others in each cell costs about as much as a change of cell. */
const BEST_COMPANY = 4;
const MOST_FACTOR = 2 ** 40;

/** How many others the average point has in its cell. */
function company(points: readonly Point[], side: number): number {
  const counts = new Map<number, number>();
  let pairs = 0;
  for (const point of points) {
    const cell = cellOf(point, side);
    const count = counts.get(cell) ?? 0;
    counts.set(cell, count + 1);
    pairs += count;
  }
  return (2 * pairs) / Math.max(1, points.length);
}

/** By what factor the cells of a grid should grow, for these points and after so many changes of cell. It may be 1. */
export function coarsening(points: readonly Point[], side: number, crossings: number): number {
  const least = company(points, side);
  const gain = (factor: number): number => company(points, side * factor) - least;
  let factor = Math.max(LEAST_FACTOR, 2 ** (32 - Math.clz32(LEAST_FACTOR_TIMES_CROSSINGS / crossings)));
  if (gain(factor) > ALMOST_EMPTY) return 1;
  while (factor < MOST_FACTOR && gain(2 * factor) <= BEST_COMPANY) factor *= 2;
  return factor;
}
