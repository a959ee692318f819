import { LimitError } from "#base";
import { MapError } from "./map-spec.ts";

const LONGEST_SQUARE_SIDE = 8192;
const MOST_CELLS = LONGEST_SQUARE_SIDE * LONGEST_SQUARE_SIDE;

/** Refuses the size that a file's header states, before any memory is spent on it. */
export function checkMapSize(name: string, columns: number, rows: number): void {
  const size = `${name} is ${columns} × ${rows} cells`;
  if (columns < 1 || rows < 1) throw new MapError(`${size}, and a map needs at least one`);
  if (columns * rows <= MOST_CELLS) return;
  const limit = `${MOST_CELLS} (${LONGEST_SQUARE_SIDE} × ${LONGEST_SQUARE_SIDE})`;
  throw new LimitError(`${size}, which is too large: the limit is ${limit}; crop it or scale it down`);
}
