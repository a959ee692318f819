interface Placed {
  readonly x: number;
  readonly y: number;
  readonly radius: number;
}

const MOST_HALVINGS = 24;
/** Cells shrink until the average one that is occupied holds no more places than this. */
const CROWDED = 3;

const quantile = (sorted: Float64Array, share: number): number => sorted[Math.floor(share * sorted.length)] ?? 0;

/** Twice the spread of the middle half, which a few strays do not change. */
function extent(discs: readonly Placed[], axis: "x" | "y"): number {
  const sorted = Float64Array.from(discs, (disc) => disc[axis]).sort();
  return 2 * (quantile(sorted, 0.75) - quantile(sorted, 0.25));
}

const countOf = (discs: readonly Placed[], keyOf: (disc: Placed) => number): number => new Set(discs.map(keyOf)).size;

/** The side of a grid's cells at which each holds about one of these discs, where they are, and no disc covers many. */
export function cellSideFor(discs: readonly Placed[]): number {
  const least = 4 * quantile(Float64Array.from(discs, ({ radius }) => radius).sort(), 0.5);
  const [width, height] = [extent(discs, "x"), extent(discs, "y")];
  const places = countOf(discs, ({ x, y }) => x + Math.PI * y);
  let side = Math.max(Math.sqrt((width * height) / places), Math.max(width, height) / places);
  const cellOf = ({ x, y }: Placed): number => Math.floor(x / side) + Math.PI * Math.floor(y / side);
  for (let i = 0; i < MOST_HALVINGS && side > least && CROWDED * countOf(discs, cellOf) < places; i++) side /= 2;
  return Math.max(side, least) || 1;
}
