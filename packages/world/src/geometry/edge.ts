import type { Box } from "./box.ts";
import { type Sweep, sweepToDisc } from "./sweep.ts";
import { lengthOf } from "./vector.ts";

/**
 * A side of an obstacle, with the free ground to its right. Edges form closed outlines, so each answers only for the
 * corner at its start. A round obstacle is one edge with a radius and no length.
 */
export class Edge implements Box {
  readonly x: number;
  readonly y: number;
  readonly endX: number;
  readonly endY: number;
  /** The direction, a unit vector. */
  readonly dx: number;
  readonly dy: number;
  readonly length: number;
  readonly radius: number;

  constructor(x: number, y: number, endX: number, endY: number, radius = 0) {
    this.x = x;
    this.y = y;
    this.endX = endX;
    this.endY = endY;
    this.length = lengthOf(endX - x, endY - y);
    this.dx = this.length === 0 ? 1 : (endX - x) / this.length;
    this.dy = this.length === 0 ? 0 : (endY - y) / this.length;
    this.radius = radius;
  }

  get left(): number {
    return Math.min(this.x, this.endX) - this.radius;
  }

  get bottom(): number {
    return Math.min(this.y, this.endY) - this.radius;
  }

  get right(): number {
    return Math.max(this.x, this.endX) + this.radius;
  }

  get top(): number {
    return Math.max(this.y, this.endY) + this.radius;
  }

  /** How far a point lies to the right of the edge's line. It is negative on the left. */
  sideOf(x: number, y: number): number {
    return (x - this.x) * this.dy - (y - this.y) * this.dx;
  }

  /** How far a point lies past the end, or if negative before the start. It is 0 beside the edge. */
  beyond(x: number, y: number): number {
    const along = (x - this.x) * this.dx + (y - this.y) * this.dy;
    return along < 0 ? along : Math.max(0, along - this.length);
  }

  distanceTo(x: number, y: number): number {
    return lengthOf(this.sideOf(x, y), this.beyond(x, y)) - this.radius;
  }

  /** Whether each of the two has its ends on either side of the other, or on it. */
  crosses(other: Edge): boolean {
    return (
      this.sideOf(other.x, other.y) * this.sideOf(other.endX, other.endY) <= 0 &&
      other.sideOf(this.x, this.y) * other.sideOf(this.endX, this.endY) <= 0
    );
  }

  /** How far a sweep gets before it meets this edge from its free side, or Infinity. */
  stops(sweep: Sweep): number {
    return Math.min(this.#stopsAtFace(sweep), sweepToDisc(sweep, this.x, this.y, this.radius));
  }

  #stopsAtFace({ x, y, dx, dy, reach, radius, tolerance }: Sweep): number {
    const closing = dy * this.dx - dx * this.dy;
    const side = this.sideOf(x, y);
    if (closing <= 0 || side < -tolerance || this.length === 0) return Infinity;
    const distance = Math.max(0, (side - radius) / closing);
    const deepest = radius - side + closing * Math.min(reach, distance + this.length);
    if (deepest <= tolerance || closing * this.length <= tolerance) return Infinity;
    return Math.abs(this.beyond(x + dx * distance, y + dy * distance)) <= tolerance ? distance : Infinity;
  }
}
