/** The side of a cell that faces a cell outside the area. `dx` and `dy` lead to that cell. */
export interface Side {
  readonly column: number;
  readonly row: number;
  readonly dx: number;
  readonly dy: number;
}

/**
 * Each border of an area of cells, as its sides in order. The area is always on the left, so that the border of a hole
 * runs the other way round and stays unfilled. Each border starts with the lower side of a cell.
 */
export function* bordersOf(columns: number, rows: number, holds: (index: number) => boolean): Generator<Side[]> {
  const inside = (column: number, row: number): boolean =>
    column >= 0 && row >= 0 && column < columns && row < rows && holds(row * columns + column);
  const followed = new Uint8Array(columns * rows);
  for (let start = 0; start < followed.length; start++) {
    if (followed[start] === 1 || !holds(start) || (start >= columns && holds(start - columns))) continue;
    const border: Side[] = [];
    let side: Side = { column: start % columns, row: Math.floor(start / columns), dx: 0, dy: -1 };
    while (side.dy !== -1 || followed[side.row * columns + side.column] === 0) {
      const { dx, dy } = side;
      if (dy === -1) followed[side.row * columns + side.column] = 1;
      border.push(side);
      const [column, row] = [side.column - dy, side.row + dx];
      if (!inside(column, row)) side = { column: side.column, row: side.row, dx: -dy, dy: dx };
      else if (inside(column + dx, row + dy)) side = { column: column + dx, row: row + dy, dx: dy, dy: -dx };
      else side = { column, row, dx, dy };
    }
    yield border;
  }
}
