import { distance, type Point } from "#knowledge";

/** Cells are a little wider than the range, so that rounding never puts a pair in range two cells apart. */
const CELL_IN_RANGES = 1.001;
const LEAST_CELL = 1e-12;

/** Visits each pair of points that are at most a range apart, at a cost in proportion to the points and the pairs. */
export function pairsWithin(points: readonly Point[], range: number, visit: (a: number, b: number) => void): void {
  const side = Math.max(range * CELL_IN_RANGES, LEAST_CELL);
  const layers = points.some((point) => point.length === 3) ? 1 : 0;
  const shift = Math.clz32(points.length) - 1;
  // The points seen so far, chained by a hash of their cell. Cells that share a chain only add candidates.
  const latest = new Int32Array(2 ** (32 - shift)).fill(-1);
  const earlier = new Int32Array(points.length);
  const walkedFor = new Int32Array(latest.length).fill(-1);
  const chainOf = (x: number, y: number, z: number): number =>
    (Math.imul(x, 0x9e3779b1) ^ Math.imul(y, 0x85ebca6b) ^ Math.imul(z, 0xc2b2ae35)) >>> shift;

  const walk = (chain: number, a: number, here: Point): void => {
    if (walkedFor[chain] === a) return;
    walkedFor[chain] = a;
    for (let b = latest[chain] ?? -1; b >= 0; b = earlier[b] ?? -1) {
      if (distance(here, points[b] ?? here) <= range) visit(b, a);
    }
  };
  points.forEach((here, a) => {
    const [x, y, z] = [Math.floor(here[0] / side), Math.floor(here[1] / side), Math.floor((here[2] ?? 0) / side)];
    for (let i = -1; i <= 1; i++) {
      for (let j = -1; j <= 1; j++) for (let k = -layers; k <= layers; k++) walk(chainOf(x + i, y + j, z + k), a, here);
    }
    const own = chainOf(x, y, z);
    earlier[a] = latest[own] ?? -1;
    latest[own] = a;
  });
}
