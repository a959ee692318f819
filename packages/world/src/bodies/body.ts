import type { Point } from "#knowledge";
import type { Track } from "../tracks/track.ts";

export interface BodySpec {
  readonly position: Point;
  /** In units of distance a second. */
  readonly velocity?: Point;
  /** Makes it a disc. Without one it is a point, which only walls and obstacles stop. */
  readonly radius?: number;
  /** Radians from +x towards +y. The default is 0. */
  readonly heading?: number;
  /** A word of your own, for `sim.near` and for the legend of a drawing. */
  readonly kind?: string;
  /** False makes it an item, which nothing bumps into and which can be carried. */
  readonly solid?: boolean;
}

/**
 * A disc or a point in a simulation's world. Solid discs never overlap each other or an obstacle, at any speed: one
 * that meets something stops, and is `blocked`.
 */
export interface Body {
  readonly position: Point;
  /** In units of distance a second. It is zero once something has stopped the body. */
  readonly velocity: Point;
  /** Radians from +x towards +y, between -π and π. A body faces the way that it is sent, unless it drives backwards. */
  readonly heading: number;
  /** It is 0 for a point. */
  readonly radius: number;
  readonly kind: string | undefined;
  readonly solid: boolean;
  /** Whether a wall, an obstacle or a disc has stopped it since it was last steered. */
  readonly blocked: boolean;
  /** The body that carries this item. */
  readonly carrier: Body | undefined;
  /** The items that it carries. */
  readonly load: readonly Body[];
  readonly removed: boolean;

  /** Steers it, in units of distance a second. */
  setVelocity(velocity: Point): void;

  /** Puts it somewhere else at once, where it must fit. It keeps its velocity. */
  setPosition(position: Point): void;

  /**
   * Moves it as a two-wheeled robot does: `speed` units a second along its heading, which turns by `turn` radians a
   * second.
   *
   * @example body.drive(0, Math.PI); // turns on the spot
   */
  drive(speed: number, turn?: number): void;

  /**
   * Follows a short way round obstacles that fits its radius. Resolves with true on arrival, and with false if there is
   * no way, a body blocks it, or it is steered anew.
   *
   * @example if (await body.goTo([12, 4], 0.5)) unload();
   */
  goTo(point: Point, speed: number): Promise<boolean>;

  /**
   * Replays a track, whose times are the simulation's. The body is put at once where the track is now.
   *
   * @example for (const track of loadTracks("walkers.csv")) sim.body({ position: track.points[0].position }).follow(track);
   */
  follow(track: Track | Pick<Track, "points">): void;

  /** The distance from its rim to the first wall, obstacle or solid disc, at an angle from its heading, or Infinity. */
  ray(angle: number, reach?: number): number;

  /** So many rays, spread evenly from its heading towards its left. */
  rays(count: number, reach?: number): number[];

  /** Picks an item up, even from another carrier. The item is then wherever this body is. */
  carry(item: Body): void;

  /** Leaves the items that it carries where it is. */
  drop(): void;

  /** Takes it out of the world for good, and drops its load. It keeps its last position, and ignores all steering. */
  remove(): void;
}
