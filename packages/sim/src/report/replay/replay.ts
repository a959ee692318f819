import type { Bounds, Kind, Look, Shading, ShownZone } from "#drawing";

/** With more components than this, their tracks would hide each other, so none are drawn, and points are smaller. */
export const CROWD = 200;

/** Where something is in a frame, and how it looks. `color` is an index, and `detoured` is that of a `Sighting`. */
export type Pose = readonly [x: number, y: number, color: number, detoured: 0 | 1, ...Look];

/** A component, which has an id, or another body, which has a kind. */
export interface Actor {
  readonly id?: string | undefined;
  readonly kind?: number | undefined;
  /** The frame of its first pose. */
  readonly since: number;
  /** By frame from then on. Null where it is absent, and 0 where it is as in the frame before. */
  readonly poses: readonly (Pose | 0 | null)[];
}

export interface ReplayFrame {
  readonly time: number;
  /** Pairs of actors' indexes, or null if there are too many. Absent if they are those of the frame before. */
  readonly links?: readonly number[] | null | undefined;
  readonly shadings: readonly Shading[];
}

/** All that changes in a report's map, as JSON. The page's script gets it, and draws any frame from it. */
export interface Replay {
  /** The fields of the `Projection`. */
  readonly projection: Readonly<Record<"width" | "height" | "x" | "y" | "scale", number>>;
  /** Where layers end. */
  readonly bounds: Bounds | undefined;
  /** The radius of a point, in pixels. */
  readonly dot: number;
  /** How many pixels of each track are drawn, from its end. Undefined for all of it. */
  readonly tail: number | undefined;
  readonly colors: readonly string[];
  readonly kinds: readonly Kind[];
  readonly zones: readonly ShownZone[];
  readonly actors: readonly Actor[];
  readonly frames: readonly ReplayFrame[];
}
