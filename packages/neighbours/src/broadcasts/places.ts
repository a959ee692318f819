// A runtime tells those who broadcast to it only roughly where its components are, as a set of places. So a crowd costs
// little, and most moves cost nothing.

import type { Point } from "#knowledge";

/** The place of a component that a sender may reach from any position. */
export const ANYWHERE = "anywhere";

/** How far a component may be from its cell, in cells, and still be sent every broadcast that it is in reach of. */
export const LEEWAY = 0.5;

export const nodePlace = (id: string): string => `node ${id}`;

const cellPlace = (column: number, row: number): string => `cell ${column} ${row}`;

/** Cells are squares as wide as the range. Height is ignored. */
export const cellAt = ([x, y]: Point, side: number): string => cellPlace(Math.floor(x / side), Math.floor(y / side));

/** Whether any of the places is a cell that lies within a range and the leeway of a point, along both axes. */
export function hasCellNear(places: ReadonlySet<string>, [x, y]: Point, side: number): boolean {
  const reach = 1 + LEEWAY;
  const column = Math.floor(x / side - reach);
  const row = Math.floor(y / side - reach);
  for (let i = 0; i <= 2 * reach; i++)
    for (let j = 0; j <= 2 * reach; j++) if (places.has(cellPlace(column + i, row + j))) return true;
  return false;
}
