import type { Row, Table } from "#formats";
import type { Edges } from "../plan.ts";

/** A table that is read as an edge list by a guess. */
export interface Guessed extends Table, Edges {
  /** How many rows the whole table has. */
  readonly count: number;
  /** The sample's ids. */
  readonly sources: readonly string[];
  readonly targets: readonly string[];
  /** The first column after the two ends, or -1. */
  readonly spare: number;
}

/** A reason to think that a table is not what it was taken for. */
export interface Doubt {
  readonly row: Row;
  readonly reason: string;
  /** The flags that settle it. */
  readonly advice: string;
  /** Whether it is reason enough to refuse the file, and not only to warn. */
  readonly isSure?: boolean;
}
