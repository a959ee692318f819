import { quote } from "#base";
import { idReader } from "./cells.ts";
import type { Head } from "./head.ts";
import type { Row, Sheet } from "./sheet.ts";

/** A sheet whose start and columns are known. */
export interface Table extends Head {
  readonly sheet: Sheet;
  readonly names: readonly string[];
}

export function labelOf({ names }: Table, column: number): string {
  return names[column] ? `column ${quote(names[column])}` : `column ${column + 1}`;
}

/** Gives the id in a row at one of these columns. */
export function idsIn(table: Table, columns: readonly number[]): (row: Row, column: number, role: string) => string {
  const toId = idReader(table.body, columns);
  return (row, column, role) => {
    const cell = row.cells[column];
    if (cell) return toId(cell);
    throw table.sheet.error(row, `this row has no ${role} in ${labelOf(table, column)}`, column);
  };
}
