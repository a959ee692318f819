import type { Row } from "../sheet.ts";

/** A reason to think that a table is not what it was taken for. */
export interface Doubt {
  readonly row: Row;
  readonly reason: string;
  /** The flags that settle it. */
  readonly advice: string;
  /** Whether it is reason enough to refuse the file, and not only to warn. */
  readonly isSure?: boolean;
}
