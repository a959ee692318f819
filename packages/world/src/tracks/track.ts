import type { Point } from "#knowledge";

/** Where something was, over time. */
export interface Track {
  readonly id: string;
  /** In the order of their times, which are milliseconds. */
  readonly points: readonly { readonly time: number; readonly position: Point }[];
}
