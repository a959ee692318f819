// The places at which a shortest way can bend: round each corner that juts out, on a polygon that hugs the circle which
// the traveller's centre must stay out of.
import type { Box } from "../geometry/box.ts";
import type { Edge } from "../geometry/edge.ts";
import { directionOf, normalAngle } from "../geometry/vector.ts";
import { isBlocked } from "../terrain/outline.ts";
import type { Terrain } from "../terrain/terrain.ts";

/** The most that a way bends at one waypoint. With this, none is longer than the best by a grid's eight directions. */
const BEND_AT_A_CORNER = Math.PI / 4;
const BEND_AT_A_DISC = Math.PI / 8;
/** In a tight place, the polygon hugs the circle more closely, so many times over. */
const MOST_REFINEMENTS = 4;
/** A direction counts as along a side of the polygon if it is this close to it. */
export const SLANT = 1e-6;

export class Waypoint implements Box {
  readonly x: number;
  readonly y: number;
  /** The angles of the outward normals of the polygon's two sides that meet here, anticlockwise. */
  readonly from: number;
  readonly to: number;
  readonly #normals: readonly [number, number, number, number];

  constructor(x: number, y: number, from: number, to: number) {
    this.x = x;
    this.y = y;
    this.from = from;
    this.to = to;
    this.#normals = [Math.cos(from), Math.sin(from), Math.cos(to), Math.sin(to)];
  }

  get left(): number {
    return this.x;
  }

  get right(): number {
    return this.x;
  }

  get bottom(): number {
    return this.y;
  }

  get top(): number {
    return this.y;
  }

  /** Whether a line through it only grazes the polygon. No other line can be part of a shortest way. */
  grazes(dx: number, dy: number): boolean {
    const [fromX, fromY, toX, toY] = this.#normals;
    const [first, second] = [dx * fromX + dy * fromY, dx * toX + dy * toY];
    return Math.min(first, second) <= SLANT && Math.max(first, second) >= -SLANT;
  }
}

interface Corner {
  readonly x: number;
  readonly y: number;
  readonly radius: number;
  /** The angle of the first outward normal, and how far the normals then turn. */
  readonly from: number;
  readonly sweep: number;
}

const normalOf = ({ dx, dy }: Edge): number => Math.atan2(-dx, dy);

function* cornersOfShapes({ shapes }: Terrain): Iterable<Corner> {
  for (const { edges } of shapes) {
    for (const [i, edge] of edges.entries()) {
      const from = normalOf(edges.at(i - 1) as Edge);
      const sweep = edge.radius > 0 ? 2 * Math.PI : normalAngle(normalOf(edge) - from);
      if (sweep > 1e-12) yield { x: edge.x, y: edge.y, radius: edge.radius, from, sweep };
    }
  }
}

/** A map's corner juts out where just one of the four cells round it is blocked. */
function* cornersOfMap({ map }: Terrain): Iterable<Corner> {
  if (map === undefined) return;
  const { origin, cell, columns, rows } = map;
  for (let row = 1; row < rows; row++) {
    for (let column = 1; column < columns; column++) {
      const [belowLeft, belowRight] = [isBlocked(map, column - 1, row - 1), isBlocked(map, column, row - 1)];
      const [aboveRight, aboveLeft] = [isBlocked(map, column, row), isBlocked(map, column - 1, row)];
      if (+belowLeft + +belowRight + +aboveRight + +aboveLeft !== 1) continue;
      const quarter = belowLeft ? 0 : belowRight ? 1 : aboveRight ? 2 : 3;
      const [x, y] = [origin[0] + column * cell, origin[1] + row * cell];
      yield { x, y, radius: 0, from: (quarter * Math.PI) / 2, sweep: Math.PI / 2 };
    }
  }
}

/** The waypoints for a disc, at which it fits. */
export function waypointsOf(terrain: Terrain, radius: number): Waypoint[] {
  const waypoints: Waypoint[] = [];
  // A point's way must be plainly outside the corners, or their own edges would seem to hide it.
  const clearance = Math.max(radius, 1e4 * terrain.tolerance);
  const place = (corner: Corner, from: number, to: number, refinements: number): void => {
    const middle = (from + to) / 2;
    const [dx, dy] = directionOf(middle);
    const near = corner.radius + clearance;
    const far = near / Math.cos(middle - from);
    const [x, y] = [corner.x + far * dx, corner.y + far * dy];
    if (terrain.fits([x, y], terrain.clearanceFor(radius))) waypoints.push(new Waypoint(x, y, from, to));
    else if (
      refinements < MOST_REFINEMENTS &&
      terrain.fits([x, y], Math.max(0, radius - 2 * near * Math.tan(middle - from)))
    ) {
      place(corner, from, middle, refinements + 1);
      place(corner, middle, to, refinements + 1);
    }
  };
  for (const corners of [cornersOfShapes(terrain), cornersOfMap(terrain)]) {
    for (const corner of corners) {
      const { from, sweep } = corner;
      const parts = Math.ceil(sweep / (corner.radius > 0 ? BEND_AT_A_DISC : BEND_AT_A_CORNER) - 1e-9);
      for (let i = 0; i < parts; i++) place(corner, from + (sweep * i) / parts, from + (sweep * (i + 1)) / parts, 0);
    }
  }
  return waypoints;
}
