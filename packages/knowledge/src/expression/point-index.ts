import type { Value } from "../value/value.ts";
import { cellOf, Grid } from "./grid.ts";
import { type Point, toPoint } from "./point.ts";

/** Each grid's cells are four times as wide as the next one's, so these serve radii that differ by a factor of 60,000. */
const MOST_GRIDS = 8;

/** Members by an attribute that is a point. It has a grid for each size of radius that has been asked for. */
export class PointIndex<M> {
  /** By the logarithm of their cells' side, to base 4. */
  readonly #grids = new Map<number, Grid<M>>();
  readonly #all: () => Iterable<readonly [M, Value | undefined]>;

  /** `all` lists the members with their values, for a new grid. */
  constructor(all: () => Iterable<readonly [M, Value | undefined]>) {
    this.#all = all;
  }

  add(member: M, value: Value | undefined): void {
    const point = toPoint(value);
    if (point !== undefined) for (const grid of this.#grids.values()) grid.add(member, point);
  }

  remove(member: M, value: Value | undefined): void {
    const point = toPoint(value);
    if (point !== undefined) for (const grid of this.#grids.values()) grid.remove(member, cellOf(point, grid.side));
  }

  /** Sets that have, between them, every member within a finite radius of the centre. */
  near(centre: Point, radius: number): ReadonlySet<M>[] {
    // A distance is rounded, and that of two points very close together even comes out as 0.
    const reach = radius * (1 + 1e-9) + 1e-15 * (Math.abs(centre[0]) + Math.abs(centre[1])) + 1e-150;
    return this.#gridFor(radius > 0 ? Math.round(Math.log2(radius) / 2) : 0).cellsWithin(centre, reach);
  }

  #gridFor(wanted: number): Grid<M> {
    const grids = this.#grids;
    const nearest = (): number =>
      [...grids.keys()].reduce((a, b) => (Math.abs(b - wanted) < Math.abs(a - wanted) ? b : a));
    const known = grids.get(wanted) ?? (grids.size < MOST_GRIDS ? undefined : grids.get(nearest()));
    if (known !== undefined) return known;
    const grid = new Grid<M>(Math.min(Number.MAX_VALUE, 2 ** (2 * wanted)));
    for (const [member, value] of this.#all()) {
      const point = toPoint(value);
      if (point !== undefined) grid.add(member, point);
    }
    grids.set(wanted, grid);
    return grid;
  }
}
