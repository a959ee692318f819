import { boxAround, depthIn } from "../geometry/box.ts";
import { lengthOf } from "../geometry/vector.ts";
import type { Terrain } from "../terrain/terrain.ts";
import type { BodyIndex } from "./body-index.ts";
import type { Plan } from "./collisions.ts";
import type { RayFan } from "./ray-fan.ts";

/**
 * For how many seconds a body that senses nothing is sure to go on so, if nobody near is steered. That holds only within
 * its lease's box, since a disc that enters the box must plan anew.
 */
function secondsClear(terrain: Terrain, plan: Plan, near: readonly Plan[], furthest: number): number {
  const { bounds, edges, tolerance } = terrain;
  const { x, y, speed } = plan.body.course;
  const needed = furthest + 8 * tolerance;
  let room = Math.min(depthIn(plan, x, y), bounds ? depthIn(bounds, x, y) : Infinity) - needed;
  edges.some(plan, (edge) => {
    room = Math.min(room, edge.distanceTo(x, y) - needed);
    return room <= 0;
  });
  let seconds = room / speed;
  for (const { body: other } of near) {
    if (other === plan.body) continue;
    const gap = lengthOf(other.course.x - x, other.course.y - y) - other.radius - needed;
    seconds = Math.min(seconds, gap / (speed + other.course.speed));
  }
  return seconds;
}

/** Shows a body's rays whatever they may meet. Where they meet nothing, its plan notes for how long that will hold. */
export function castRays(rays: RayFan, plan: Plan, terrain: Terrain, solids: BodyIndex<Plan>): void {
  const { x, y, furthest } = rays;
  rays.meetTerrain(terrain);
  if (depthIn(plan, x, y) > furthest) {
    // The copy has no room to spare, and it may be kept for long.
    plan.near ??= solids.search(plan).slice();
    for (const { body } of plan.near) rays.meetDisc(body);
    if (rays.aimed) return;
    plan.clearUntil = rays.now + 1000 * secondsClear(terrain, plan, plan.near, furthest);
    plan.clearReach = rays.reach;
    return;
  }
  // Long rays mostly end near by, so the search widens only while some ray goes further.
  for (let searched = plan.body.radius + 2 * solids.side; ; searched *= 2) {
    const near = solids.search(boxAround(x, y, Math.min(searched, furthest)));
    for (const { body } of near) rays.meetDisc(body);
    if (searched >= furthest || near.length === solids.size || rays.endWithin(searched)) return;
  }
}
