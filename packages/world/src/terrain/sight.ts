import type { Point } from "#knowledge";
import { Edge } from "../geometry/edge.ts";
import type { Sweep } from "../geometry/sweep.ts";
import type { Terrain } from "./terrain.ts";

/** The same line whichever end is named first, so that rounding cannot let only one of two see the other. */
function lineBetween(a: Point, b: Point): Edge {
  const inOrder = a[0] < b[0] || (a[0] === b[0] && a[1] <= b[1]);
  return inOrder ? new Edge(a[0], a[1], b[0], b[1]) : new Edge(b[0], b[1], a[0], a[1]);
}

/** How far a line must shift to get clear of an edge. The line's own ends cannot pass through it. */
function depthOfCrossing(line: Edge, edge: Edge): number {
  if (edge.radius > 0) return edge.radius - line.distanceTo(edge.x, edge.y);
  return line.crosses(edge) ? Math.min(line.distanceTo(edge.x, edge.y), line.distanceTo(edge.endX, edge.endY)) : 0;
}

/** Lines of sight over a terrain. Obstacles and blocked cells hide, at any height. Walls and bodies do not. */
export class Sight {
  readonly #terrain: Terrain;

  constructor(terrain: Terrain) {
    this.#terrain = terrain;
  }

  sees(a: Point, b: Point): boolean {
    const terrain = this.#terrain;
    const line = lineBetween(a, b);
    // A line that starts inside an obstacle meets no edge from its free side.
    return terrain.firstHit(this.#sweep(line, 0)) === Infinity && !terrain.obstructs(line.x, line.y, 0);
  }

  /** How far both points may move, up to `most`, before `sees` can give another answer than `seen`. */
  leeway(a: Point, b: Point, seen: boolean, most: number): number {
    const line = lineBetween(a, b);
    let leeway = seen ? most : 0;
    this.#terrain.edges.first(this.#sweep(line, leeway), (edge) => {
      leeway = seen
        ? Math.min(leeway, line.distanceTo(edge.x, edge.y) - edge.radius)
        : Math.max(leeway, depthOfCrossing(line, edge));
      return Infinity;
    });
    return Math.min(leeway, most);
  }

  #sweep({ x, y, dx, dy, length }: Edge, radius: number): Sweep {
    return { x, y, dx, dy, reach: length, radius, tolerance: this.#terrain.tolerance };
  }
}
