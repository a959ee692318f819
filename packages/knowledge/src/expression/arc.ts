import type { Point } from "./point.ts";

/** Where something is after so many seconds, if its velocity turns by `turn` radians a second. `turn` is not 0. */
export function alongArc(origin: Point, velocity: Point, turn: number, seconds: number): Point {
  const halfSine = Math.sin((turn * seconds) / 2);
  const ahead = Math.sin(turn * seconds) / turn;
  // As (1 - cos) / turn, which would lose all its digits on a slight curve.
  const aside = (2 * halfSine * halfSine) / turn;
  const x = origin[0] + velocity[0] * ahead - velocity[1] * aside;
  const y = origin[1] + velocity[1] * ahead + velocity[0] * aside;
  return origin.length === 2 ? [x, y] : [x, y, origin[2]];
}

/** A vector, turned about the z axis. */
export function rotated(vector: Point, angle: number): Point {
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  const x = vector[0] * cos - vector[1] * sin;
  const y = vector[0] * sin + vector[1] * cos;
  return vector.length === 2 ? [x, y] : [x, y, vector[2]];
}
