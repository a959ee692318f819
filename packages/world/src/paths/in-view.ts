import { type Box, distanceToBox } from "../geometry/box.ts";
import { BoxTree } from "../geometry/box-tree.ts";
import { Edge } from "../geometry/edge.ts";
import { MinHeap } from "../geometry/min-heap.ts";
import { lengthOf } from "../geometry/vector.ts";
import { bearingOf, type Horizon } from "./horizon.ts";
import type { Waypoint } from "./waypoints.ts";

function showsIn(horizon: Horizon, box: Box, x: number, y: number): boolean {
  const [left, bottom, right, top] = [box.left - x, box.bottom - y, box.right - x, box.top - y];
  if (left <= 0 && right >= 0 && bottom <= 0 && top >= 0) return true;
  // Seen from outside, the box lies between two of its corners.
  if (bottom > 0)
    return horizon.isOpen(bearingOf(right, right > 0 ? bottom : top), bearingOf(left, left < 0 ? bottom : top));
  if (top < 0)
    return horizon.isOpen(bearingOf(left, left < 0 ? top : bottom), bearingOf(right, right > 0 ? top : bottom));
  if (left > 0) return horizon.isOpen(bearingOf(left, bottom), bearingOf(left, top));
  return horizon.isOpen(bearingOf(right, top), bearingOf(right, bottom));
}

function hideBehind(horizon: Horizon, edge: Edge, x: number, y: number): void {
  const [dx, dy] = [edge.x - x, edge.y - y];
  if (edge.radius === 0) horizon.close(bearingOf(edge.endX - x, edge.endY - y), bearingOf(dx, dy));
  else {
    const share = edge.radius / lengthOf(dx, dy);
    horizon.close(bearingOf(dx + share * dy, dy - share * dx), bearingOf(dx - share * dy, dy + share * dx));
  }
}

/**
 * The waypoints that a point sees within a horizon, and some that it does not. It looks outwards, and each edge that it
 * has passed narrows the horizon. So it costs what is in view, however large the map.
 */
export function inView(
  x: number,
  y: number,
  horizon: Horizon,
  edges: BoxTree<Edge>,
  waypoints: BoxTree<Waypoint>,
  tolerance: number,
): Waypoint[] {
  const found: Waypoint[] = [];
  const ahead = new MinHeap<BoxTree<Edge | Waypoint> | Edge | Waypoint>();
  ahead.push(0, edges);
  ahead.push(0, waypoints);
  for (let next = ahead.pop(); next !== undefined && !horizon.closed; next = ahead.pop()) {
    if (next instanceof Edge) hideBehind(horizon, next, x, y);
    else if (!showsIn(horizon, next, x, y)) continue;
    else if (!(next instanceof BoxTree)) found.push(next);
    else {
      for (const branch of next.branches) ahead.push(distanceToBox(branch, x, y), branch);
      for (const item of next.items) {
        const distance = lengthOf(item.x - x, item.y - y);
        if (!(item instanceof Edge)) ahead.push(distance, item);
        else if (item.radius > 0) ahead.push(distance + item.radius, item);
        // An edge hides only what lies beyond its far end, and only if it faces the point.
        else if (item.sideOf(x, y) > tolerance)
          ahead.push(Math.max(distance, lengthOf(item.endX - x, item.endY - y)), item);
      }
    }
  }
  return found;
}
