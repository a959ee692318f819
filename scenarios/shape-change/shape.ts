import { type Cell, type Coordinates, cellAt, coordinatesOf, NOWHERE, X, Y, Z } from "./cell.ts";

/**
 * Shapes are made of blocks of 2 × 2 × 2 cells. A block's frame is its corner and three arms, and the frames together
 * are the scaffold. Its other four cells are room to pass through, or to carry the modules for another frame.
 */
export const FRAME = [0, X, Y, Z];
export const HOLD = [X + Y, X + Z, Y + Z, X + Y + Z];

/** A block is named by its corner. */
export function blockOf(cell: Cell): Cell {
  const [x, y, z] = coordinatesOf(cell);
  return cell - (x & 1) * X - (y & 1) * Y - (z & 1) * Z;
}

/** The scaffold that fills a box. */
export function scaffoldOf([width, height, depth]: Coordinates): Set<Cell> {
  const cells = new Set<Cell>();
  for (let y = 0; y < height; y += 2)
    for (let z = 0; z < depth; z += 2)
      for (let x = 0; x < width; x += 2) for (const part of FRAME) cells.add(cellAt([x, y, z]) + part);
  return cells;
}

/** The cell that must be filled before this one of the scaffold. In that order, no gap is ever walled in. */
export function supportOf(cell: Cell): Cell {
  if (blockOf(cell) !== cell) return blockOf(cell);
  const [x, y, z] = coordinatesOf(cell);
  return y > 0 ? cell - Y : x > 0 ? cell - X : z > 0 ? cell - Z : NOWHERE;
}

/** The layers from the bottom up, side by side, each seen from above. */
export function draw(cells: readonly Cell[]): string {
  const taken = new Set(cells);
  const points = cells.map(coordinatesOf);
  const along = (axis: 0 | 1 | 2): number[] => {
    const values = points.map((point) => point[axis]);
    const least = Math.min(...values);
    return Array.from({ length: Math.max(...values) - least + 1 }, (_, i) => least + i);
  };
  const [xs, ys, zs] = [along(0), along(1), along(2)];
  const row = (y: number, z: number): string => xs.map((x) => (taken.has(cellAt([x, y, z])) ? "#" : ".")).join("");
  return zs.map((z) => ys.map((y) => row(y, z)).join("  ")).join("\n");
}
