import { describe } from "#base";
import { distance, type Point } from "#knowledge";
import { checkPoint, finite } from "../geometry/checks.ts";
import type { Track } from "../tracks/track.ts";

type Visit = Track["points"][number];

/** Places to be at, each at its time, with straight legs between them. */
export class Journey {
  readonly #visits: readonly Visit[];
  #next = 0;
  readonly end: (arrived: boolean) => void;

  constructor(visits: readonly Visit[], end: (arrived: boolean) => void = () => {}) {
    this.#visits = visits;
    this.end = end;
  }

  /** Leaves out the visits up to a time, and gives where the journey is then. Before it begins, that is its start. */
  skipTo(time: number): Point {
    const visits = this.#visits;
    while ((visits[this.#next]?.time ?? Infinity) <= time) this.#next++;
    const from = visits[Math.max(0, this.#next - 1)] as Visit;
    const to = visits[this.#next] ?? from;
    if (to === from) return from.position;
    const share = (time - from.time) / (to.time - from.time);
    const between = from.position.map((value, axis) => value + share * ((to.position[axis] as number) - value));
    return between as readonly number[] as Point;
  }

  next(): Visit | undefined {
    return this.#visits[this.#next++];
  }
}

/** A point with as many coordinates as `like`, whose height it takes if it has none. */
export function shapedLike(like: Point, point: Point): Point {
  return like.length === 2 ? [point[0], point[1]] : [point[0], point[1], point[2] ?? like[2]];
}

/** The visits of a path at a steady speed. */
export function visitsAlong(start: Point, path: readonly Point[], speed: number, now: number): Visit[] {
  let [from, time] = [start, now];
  return path.map((point) => {
    const position = shapedLike(start, point);
    // A leg that took no time would be a jump, which meets nothing on its way.
    time = Math.max(time + (1000 * distance(from, position)) / speed, time * (1 + Number.EPSILON));
    from = position;
    return { time, position };
  });
}

/** Checks a user's track at the border. */
export function visitsOf(track: Pick<Track, "points">, like: Point): Visit[] {
  const points: unknown = track?.points;
  if (!Array.isArray(points) || points.length === 0)
    throw new TypeError(`follow takes one track, as { points: [{ time, position }, …] }, not ${describe(track)}`);
  let last = -Infinity;
  return Array.from(track.points, (point, i) => {
    const time = finite(point?.time, `the track's points[${i}].time`);
    if (time < last) throw new RangeError(`the track's points[${i}] has the time ${time}, which is before ${last}`);
    last = time;
    return { time, position: shapedLike(like, checkPoint(point.position, `the track's points[${i}].position`)) };
  });
}

/** The velocity that brings a body to a visit on time. */
export function velocityFor(from: Point, { time, position }: Visit, now: number): Point {
  const velocity = from.map((value, axis) => (1000 * ((position[axis] as number) - value)) / (time - now));
  return velocity as readonly number[] as Point;
}
