import type { Row } from "#formats";

/** Adds a table's rows to a draft. */
export interface RowReader {
  read(row: Row): void;
  /** Called after the last row. */
  finish?(): void;
}
