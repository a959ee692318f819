import type { Point } from "./point.ts";

/** Coordinates wrap at this many cells. Far cells that share a key only add candidates. */
const MASK = 0x7fff;

const keyOf = (column: number, row: number): number => ((column & MASK) << 15) | (row & MASK);

export const cellOf = ([x, y]: Point, side: number): number => keyOf(Math.floor(x / side), Math.floor(y / side));

/** Items by the square cell that they were filed in. Height is ignored. */
export class Grid<T> {
  readonly side: number;
  readonly #cells = new Map<number, Set<T>>();

  constructor(side: number) {
    this.side = side;
  }

  /** Returns the cell, which `remove` needs. */
  add(item: T, point: Point): number {
    const key = cellOf(point, this.side);
    this.#cells.set(key, (this.#cells.get(key) ?? new Set<T>()).add(item));
    return key;
  }

  remove(item: T, key: number): void {
    const cell = this.#cells.get(key);
    if (cell?.delete(item) && cell.size === 0) this.#cells.delete(key);
  }

  /** The occupied cells that a square round a point touches, or all if that is the shorter way. */
  cellsWithin([x, y]: Point, reach: number): ReadonlySet<T>[] {
    const [left, right, bottom, top] = [x - reach, x + reach, y - reach, y + reach].map((at) =>
      Math.floor(at / this.side),
    ) as [number, number, number, number];
    const [columns, rows] = [right - left + 1, top - bottom + 1];
    const isCountable =
      Number.isSafeInteger(Math.abs(left) + Math.abs(bottom) + columns + rows) && Math.max(columns, rows) <= MASK;
    if (!isCountable || columns * rows > 64 + this.#cells.size) return [...this.#cells.values()];
    const cells: Set<T>[] = [];
    for (let column = left; column <= right; column++) {
      for (let row = bottom; row <= top; row++) {
        const cell = this.#cells.get(keyOf(column, row));
        if (cell !== undefined) cells.push(cell);
      }
    }
    return cells;
  }

  /** The occupied ones of the nine cells around a point. */
  cellsAround([x, y]: Point): ReadonlySet<T>[] {
    const column = Math.floor(x / this.side) & MASK;
    const row = Math.floor(y / this.side) & MASK;
    const cells: Set<T>[] = [];
    for (let i = column - 1; i <= column + 1; i++) {
      for (let j = row - 1; j <= row + 1; j++) {
        const cell = this.#cells.get(keyOf(i, j));
        if (cell !== undefined) cells.push(cell);
      }
    }
    return cells;
  }
}
