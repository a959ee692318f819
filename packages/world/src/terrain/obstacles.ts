import { checkOptions, describe, positive } from "#base";
import type { Point } from "#knowledge";
import { type Box, union } from "../geometry/box.ts";
import { BoxTree } from "../geometry/box-tree.ts";
import { checkPoint, frozen, show } from "../geometry/checks.ts";
import { Edge } from "../geometry/edge.ts";

/** A polygon, by its corners in either order, or a disc. */
export type Obstacle = { readonly polygon: readonly Point[] } | { readonly position: Point; readonly radius: number };

/** A checked obstacle. */
export interface Shape extends Box {
  readonly obstacle: Obstacle;
  /** Anticlockwise. */
  readonly edges: readonly Edge[];
}

const shapeOf = (obstacle: Obstacle, edges: readonly Edge[]): Shape => ({ ...union(edges), obstacle, edges });

function edgesThrough(corners: readonly Point[]): Edge[] {
  return corners
    .map(([x, y], i) => {
      const [endX, endY] = corners[(i + 1) % corners.length] as Point;
      return new Edge(x, y, endX, endY);
    })
    .filter(({ length }) => length > 0);
}

/** Twice the area, and negative if the edges run clockwise. */
function signedArea(edges: readonly Edge[]): number {
  const { x = 0, y = 0 } = edges[0] ?? {};
  return edges.reduce((sum, edge) => sum - edge.length * edge.sideOf(x, y), 0);
}

function crossProperly(a: Edge, b: Edge): boolean {
  const least = -1e-18 * a.length * b.length;
  return a.sideOf(b.x, b.y) * a.sideOf(b.endX, b.endY) < least && b.sideOf(a.x, a.y) * b.sideOf(a.endX, a.endY) < least;
}

const shareEnd = (a: Edge, b: Edge): boolean =>
  (a.x === b.endX && a.y === b.endY) || (b.x === a.endX && b.y === a.endY);

function toPolygon(input: unknown, name: string): Shape {
  if (!Array.isArray(input)) throw new TypeError(`${name} must be an array of corners, not ${describe(input)}`);
  const polygon = Array.from(input, (corner, i) => frozen(checkPoint(corner, `${name}[${i}]`)));
  const edges = edgesThrough(polygon);
  const tree = BoxTree.of(edges);
  const crossing = edges.find((a) => tree.some(a, (b) => a !== b && !shareEnd(a, b) && crossProperly(a, b)));
  if (crossing !== undefined) {
    const side = `from ${show([crossing.x, crossing.y])} to ${show([crossing.endX, crossing.endY])}`;
    throw new RangeError(`${name} crosses itself, at its side ${side}; list the corners in their order round it`);
  }
  const area = signedArea(edges);
  if (edges.length < 3 || area === 0)
    throw new RangeError(`${name} has no area; it needs three corners or more, so make a wall a thin rectangle`);
  return shapeOf({ polygon }, area > 0 ? edges : edgesThrough(polygon.toReversed()));
}

function toShape(input: Obstacle, name: string): Shape {
  checkOptions(input, ["polygon", "position", "radius"], name);
  if ("polygon" in input) {
    if ("position" in input || "radius" in input)
      throw new TypeError(`${name} is either { polygon } or { position, radius }, not both`);
    return toPolygon(input.polygon, `${name}.polygon`);
  }
  const position = frozen(checkPoint(input.position, `${name}.position`));
  const radius = positive(input.radius, `${name}.radius`);
  return shapeOf({ position, radius }, [new Edge(position[0], position[1], position[0], position[1], radius)]);
}

/** Checks a user's obstacles at the border. */
export function toShapes(input: readonly Obstacle[] = []): Shape[] {
  if (!Array.isArray(input)) throw new TypeError(`obstacles must be an array, not ${describe(input)}`);
  return Array.from(input, (obstacle, i) => toShape(obstacle, `obstacles[${i}]`));
}

/** A point on the outline may count as inside or not. */
export function shapeCovers({ edges }: Shape, x: number, y: number): boolean {
  let inside = false;
  for (const edge of edges) {
    if (edge.radius > 0) return edge.distanceTo(x, y) < 0;
    if (edge.y > y !== edge.endY > y && edge.sideOf(x, y) * edge.dy < 0) inside = !inside;
  }
  return inside;
}
