// When a moving disc first presses on something. Each answer is a time before `horizon`, or Infinity.
import type { Edge } from "../geometry/edge.ts";
import { sweepToDisc } from "../geometry/sweep.ts";
import { lengthOf, toleranceAt } from "../geometry/vector.ts";
import type { Course } from "./course.ts";

/** What closes in at less than this share of its speed only slides past. */
export const GLANCING = 1e-9;

interface Approach {
  readonly gap: number;
  /** The speed at which the gap shrinks. */
  readonly closing: number;
}

/** Rounded down, since at a high speed even the next time that a number can hold would be too late. */
function timeAfter(time: number, seconds: number): number {
  const later = time + 1000 * seconds;
  return later - time > 1000 * seconds ? Math.max(time, later * (1 - Number.EPSILON)) : later;
}

/**
 * An arc's contact has no closed form. So this goes forward by steps in which the gap cannot close, whichever way the
 * acceleration points. Both shapes are convex, so their gap is at least the one along any fixed direction.
 */
function advance(
  approachAt: (time: number) => Approach,
  { speed, acceleration, tolerance }: { speed: number; acceleration: number; tolerance: number },
  now: number,
  horizon: number,
): number {
  for (let time = now; time < horizon; ) {
    const { gap, closing } = approachAt(time);
    if (gap <= tolerance && closing > GLANCING * speed) return time;
    const room = gap > tolerance ? gap : tolerance / 4;
    const root = Math.sqrt(closing * closing + 2 * acceleration * room);
    if (closing <= 0 && acceleration === 0) break;
    const next = timeAfter(time, closing > 0 ? (2 * room) / (closing + root) : (root - closing) / acceleration);
    if (next === time) return time;
    time = next;
  }
  return Infinity;
}

/** Of a disc on an arc with an edge. */
export function contactWithEdge(
  course: Course,
  radius: number,
  edge: Edge,
  tolerance: number,
  now: number,
  horizon: number,
): number {
  const approachAt = (time: number): Approach => {
    course.locate(time);
    const { x, y, vx, vy } = course;
    const [side, beyond] = [edge.sideOf(x, y), edge.beyond(x, y)];
    const [outwards, onwards] = [vx * edge.dy - vy * edge.dx, vx * edge.dx + vy * edge.dy];
    const distance = lengthOf(side, beyond);
    // A point that lies on the edge is on its free side.
    const closing = distance <= 2 * tolerance ? -outwards : -(side * outwards + beyond * onwards) / distance;
    return { gap: distance - edge.radius - radius, closing };
  };
  const { speed, turn } = course;
  return advance(approachAt, { speed, acceleration: speed * Math.abs(turn), tolerance }, now, horizon);
}

/** The speed of `a` towards `b`, where both were last located. */
export function speedTowards(a: Course, b: Course): number {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  return (a.vx * dx + a.vy * dy) / lengthOf(dx, dy);
}

function contactOnLines(a: Course, b: Course, touching: number, now: number, horizon: number): number {
  const speed = lengthOf(a.vx - b.vx, a.vy - b.vy);
  if (speed === 0) return Infinity;
  const { x, y } = a;
  const [dx, dy] = [(a.vx - b.vx) / speed, (a.vy - b.vy) / speed];
  const tolerance = toleranceAt(x, y);
  const reach = (speed * (horizon - now)) / 1000;
  const distance = sweepToDisc({ x, y, dx, dy, reach, radius: touching, tolerance }, b.x, b.y, 0);
  return distance <= tolerance ? now : distance === Infinity ? Infinity : timeAfter(now, distance / speed);
}

/** Of two discs, whose centres are `touching` apart when they touch. */
export function contactBetween(a: Course, b: Course, touching: number, now: number, horizon: number): number {
  if (horizon <= now) return Infinity;
  a.locate(now);
  b.locate(now);
  if (!a.curved && !b.curved) return contactOnLines(a, b, touching, now, horizon);
  const approachAt = (time: number): Approach => {
    a.locate(time);
    b.locate(time);
    return { gap: lengthOf(b.x - a.x, b.y - a.y) - touching, closing: speedTowards(a, b) + speedTowards(b, a) };
  };
  // Two that turn alike, as in a formation, accelerate little against each other.
  const acceleration =
    a.turn === b.turn
      ? Math.abs(a.turn) * lengthOf(a.vx - b.vx, a.vy - b.vy)
      : Math.abs(a.turn) * a.speed + Math.abs(b.turn) * b.speed;
  const limits = { speed: a.speed + b.speed, acceleration, tolerance: toleranceAt(a.x, a.y) };
  return advance(approachAt, limits, now, horizon);
}
