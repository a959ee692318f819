/** What a cell of a map holds. Only a free cell can be entered or seen through. */
export const CELL = { free: 0, occupied: 1, unknown: 2 } as const;

/** A floor as square cells. */
export interface GridMap {
  readonly columns: number;
  readonly rows: number;
  /** The side of a cell. */
  readonly cell: number;
  /** The corner with the least x and y. */
  readonly origin: readonly [x: number, y: number];
  /** One `CELL` at `row × columns + column`. Row 0 has the least y. */
  readonly cells: Uint8Array;
}
