import { positive } from "#base";
import { distance as between, type Point } from "#knowledge";
import { nbr, share } from "../calculus/derived.ts";
import { random, senseIds, senseOffset } from "../calculus/sensors.ts";
import { first } from "./order.ts";

// Each block gives a velocity or a direction, and moves nothing itself: steer by it in the field agent's `act`.

const ZERO: Point = [0, 0];

const lengthOf = (vector: Point): number => between(vector, ZERO);

/** a + factor × b */
function plus(a: Point, factor: number, b: Point): Point {
  const [x, y] = [a[0] + factor * b[0], a[1] + factor * b[1]];
  return a.length === 2 && b.length === 2 ? [x, y] : [x, y, (a[2] ?? 0) + factor * (b[2] ?? 0)];
}

const unit = (vector: Point): Point => plus(ZERO, 1 / (lengthOf(vector) || 1), vector);
const atMostOne = (vector: Point): Point => (lengthOf(vector) > 1 ? unit(vector) : vector);

/**
 * The direction, of length 1, to the neighbour through which the way down a distance is shortest. It is zero where no
 * neighbour is lower.
 *
 * @example const [x, y] = followGradient(distanceTo(sense("exit", false)));
 */
export function followGradient(distance: number): Point {
  const offsets = senseOffset().zip(senseIds(), (offset, id) => [offset, id] as const);
  const ways = nbr(distance).zip(offsets, (theirs, [offset, id]): readonly [number, string, Point] => {
    const length = lengthOf(offset);
    return theirs < distance && length > 0 ? [theirs + length, id, unit(offset)] : [Infinity, "", ZERO];
  });
  return first(ways, [Infinity, "", ZERO])[2];
}

/**
 * A direction, of length up to 1, away from the neighbours that are closer than `spacing`. It is zero once none is.
 *
 * @example const [x, y] = disperse(30);
 */
export function disperse(spacing: number): Point {
  positive(spacing, "the spacing");
  const push = senseOffset().fold(ZERO, (sum, offset) => {
    const length = lengthOf(offset);
    if (length >= spacing) return sum;
    // Devices on one spot have no direction to part in, so each makes one up.
    return length > 0
      ? plus(sum, (length - spacing) / (spacing * length), offset)
      : plus(sum, 1, [random() - 0.5, random() - 0.5]);
  });
  return atMostOne(push);
}

export interface FlockOptions {
  /** The cruising speed. */
  readonly speed: number;
  /** Neighbours that come closer than this are avoided. */
  readonly spacing: number;
  /** The pull to the neighbours' centre, as a share of the speed. The default is 0.1. */
  readonly cohesion?: number;
  /** The push from those too close, as a share of the speed. The default is 0.5. */
  readonly separation?: number;
}

/**
 * The velocity of a member of a flock. It sets out in the direction `heading`, comes to head as its neighbours do, stays
 * among them, and keeps its distance.
 *
 * @example const velocity = flock(sense<Point>("heading"), { speed: 2, spacing: 10 });
 */
export function flock(heading: Point, options: FlockOptions): Point {
  const speed = positive(options?.speed, "the speed of a flock");
  const { spacing, cohesion = 0.1, separation = 0.5 } = options;
  // Pushes and pulls stay out of what is shared. Carried from round to round, they would set the flock swinging.
  const agreed = share(unit(heading), (heard) => unit(heard.fold(heard.self, (sum, each) => plus(sum, 1, each))));
  const offsets = senseOffset();
  const count = offsets.fold(0, (n) => n + 1);
  const centre = offsets.fold(ZERO, (sum, offset) => plus(sum, 1 / (count * spacing), offset));
  return plus(ZERO, speed, plus(plus(agreed, cohesion, atMostOne(centre)), separation, disperse(spacing)));
}
