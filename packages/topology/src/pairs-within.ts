import { isWithin, type Point } from "#knowledge";
import { grouped } from "./grouped.ts";

/** Cells are a little wider than the range, so that rounding never puts a pair in range two cells apart. */
const CELL_IN_RANGES = 1.001;
const LEAST_CELL = 1e-12;

type Scratch = [x: number, y: number, z: number];

/** Visits each pair of points that are at most a range apart, at a cost in proportion to the points and the pairs. */
export function pairsWithin(points: readonly Point[], range: number, visit: (a: number, b: number) => void): void {
  const side = Math.max(range * CELL_IN_RANGES, LEAST_CELL);
  const buckets = 2 ** (32 - Math.clz32(points.length));
  const cell = (coordinate = 0): number => Math.floor(coordinate / side);
  // Cells that share a bucket only add candidates. Since the hash is linear, the cells around any cell are at the same
  // offsets from its bucket, and a walk through the buckets reads memory in a few straight runs.
  const hash = (x: number, y: number, z: number): number =>
    ((x | 0) + Math.imul(y, Math.round(buckets * 0.618_034) | 1) + Math.imul(z, Math.round(buckets * 0.414_214) | 1)) &
    (buckets - 1);
  const steps = [-1, 0, 1];
  const layers = points.some((point) => point.length === 3) ? steps : [0];
  const offsets = [...new Set(layers.flatMap((z) => steps.flatMap((y) => steps.map((x) => hash(x, y, z)))))];

  const homes = points.map((point) => hash(cell(point[0]), cell(point[1]), cell(point[2])));
  const { starts, items: order } = grouped(buckets, homes, (index) => index);
  const sorted = new Float64Array(3 * points.length);
  for (const [slot, index] of order.entries()) sorted.set(points[index] ?? [], 3 * slot);
  const load = (into: Scratch, slot: number): Point => {
    for (let axis = 0; axis < 3; axis++) into[axis] = sorted[3 * slot + axis] ?? 0;
    return into;
  };
  const here: Scratch = [0, 0, 0];
  const there: Scratch = [0, 0, 0];
  order.forEach((a, slot) => {
    load(here, slot);
    for (const offset of offsets) {
      const bucket = ((homes[a] ?? 0) + offset) & (buckets - 1);
      for (let other = Math.max(starts[bucket] ?? 0, slot + 1); other < (starts[bucket + 1] ?? 0); other++) {
        if (isWithin(here, load(there, other), range)) visit(a, order[other] ?? 0);
      }
    }
  });
}
