import { walkAboveFoot } from "./foot.ts";
import type { Row } from "./sheet.ts";
import type { Table } from "./table.ts";

/** Gathers a table's rows. */
export interface RowReader {
  read(row: Row): void;
  /** Called for each row that has separators and no values. */
  readonly gap?: ((row: Row) => void) | undefined;
  /** Called after the last row. */
  finish?(): void;
}

/** Gives a reader each row of data, and adds to the notes where those start and end. */
export function readRows(table: Table, reader: RowReader, mayBeWider: boolean, notes: string[]): void {
  const { sheet, header, body, names } = table;
  const { line = 1 } = body[0] ?? {};
  notes.push(`the rows start on line ${line}${header ? `, under the header on line ${header.line}` : ""}`);
  const [note] = walkAboveFoot(
    sheet,
    line,
    (row) => {
      const { cells } = row;
      if (header?.cells.every((name, column) => name === cells[column])) return;
      if (cells.length > names.length && !mayBeWider) {
        const others = header === undefined ? "most have" : "the header has";
        const counts = `this row has ${cells.length} cells, and ${others} ${names.length}`;
        const advice = "quote cells that hold the separator, or pass --separator or --columns";
        throw sheet.error(row, `${counts}; ${advice}`, names.length);
      }
      reader.read(row);
    },
    reader.gap,
  );
  reader.finish?.();
  if (note !== undefined) notes.push(`the notes from line ${note.line} on are left out`);
}
