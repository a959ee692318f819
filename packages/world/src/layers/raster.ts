import { placeIn, SIDE, type Tile } from "./tile.ts";

/** A picture of a layer. */
export interface Raster {
  /** The corner with the least x and y. */
  readonly origin: readonly [x: number, y: number];
  readonly cell: number;
  readonly columns: number;
  readonly rows: number;
  /** At `row × columns + column`. Row 0 has the least y. */
  readonly values: Float32Array;
}

/** The tiles' values times `factor`, averaged over as many cells as it takes to have no more than `mostCells`. */
export function rasterOf(
  tiles: readonly Tile[],
  { origin, cell }: Pick<Raster, "origin" | "cell">,
  factor: number,
  mostCells: number,
): Raster {
  const range = (of: (tile: Tile) => number): [least: number, length: number] => {
    const least = tiles.reduce((known, tile) => Math.min(known, of(tile)), Infinity);
    return [SIDE * least, SIDE * (tiles.reduce((known, tile) => Math.max(known, of(tile)), least) + 1 - least)];
  };
  const [[left, width], [bottom, height]] = [range(({ column }) => column), range(({ row }) => row)];
  let step = 1;
  while (Math.ceil(width / step) * Math.ceil(height / step) > Math.max(1, mostCells)) step += Math.ceil(step / 8);
  const [columns, rows] = [Math.ceil(width / step), Math.ceil(height / step)];
  const values = new Float32Array(columns * rows);
  for (const tile of tiles) {
    for (let row = 0; row < SIDE; row++) {
      const first = Math.floor((tile.row * SIDE + row - bottom) / step) * columns;
      for (let column = 0; column < SIDE; column++) {
        const at = first + Math.floor((tile.column * SIDE + column - left) / step);
        values[at] = (values[at] as number) + (factor * (tile.values[placeIn(column, row)] as number)) / (step * step);
      }
    }
  }
  return { origin: [origin[0] + left * cell, origin[1] + bottom * cell], cell: cell * step, columns, rows, values };
}
