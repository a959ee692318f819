import { type Box, boxAround, depthIn } from "../geometry/box.ts";
import { directionOf, lengthOf } from "../geometry/vector.ts";
import type { Terrain } from "../terrain/terrain.ts";
import type { BodyIndex, Disc } from "./body-index.ts";
import type { Plan } from "./collisions.ts";

/** The directions of rays that are spread evenly, as seen from the body: cosine and sine in turn. */
const fans = new Map<number, Float64Array>();
const MOST_FANS = 64;

export function fanOf(count: number): Float64Array {
  let fan = fans.get(count);
  if (fan !== undefined) return fan;
  fan = Float64Array.from(Array.from({ length: count }, (_, i) => directionOf((2 * Math.PI * i) / count)).flat());
  if (fans.size === MOST_FANS) fans.clear();
  fans.set(count, fan);
  return fan;
}

let lastMisses: readonly number[] = [];

/** The distances of rays that meet nothing. Copying a list is far quicker than filling one. */
export function misses(count: number): number[] {
  if (lastMisses.length !== count) lastMisses = Array.from({ length: count }, () => Infinity);
  return lastMisses.slice();
}

/** Rays from one body at one moment. While they are cast, their distances count from its centre. */
class Rays {
  readonly distances: number[];
  readonly #fan: Float64Array;
  readonly #x: number;
  readonly #y: number;
  readonly #cos: number;
  readonly #sin: number;

  constructor(x: number, y: number, heading: number, fan: Float64Array, distances: number[]) {
    this.#x = x;
    this.#y = y;
    const direction = directionOf(heading);
    this.#cos = direction[0];
    this.#sin = direction[1];
    this.#fan = fan;
    this.distances = distances;
  }

  meetDisc({ course, radius }: Disc): void {
    const fan = this.#fan;
    const { distances } = this;
    const ahead = (course.x - this.#x) * this.#cos + (course.y - this.#y) * this.#sin;
    const left = (course.y - this.#y) * this.#cos - (course.x - this.#x) * this.#sin;
    for (let i = 0; i < distances.length; i++) {
      const along = ahead * (fan[2 * i] as number) + left * (fan[2 * i + 1] as number);
      const aside = ahead * (fan[2 * i + 1] as number) - left * (fan[2 * i] as number);
      if (along > 0 && Math.abs(aside) <= radius)
        distances[i] = Math.min(distances[i] as number, along - Math.sqrt(radius * radius - aside * aside));
    }
  }

  meetTerrain(terrain: Terrain, reach: number): void {
    const fan = this.#fan;
    const { distances } = this;
    const { bounds, tolerance } = terrain;
    const [x, y] = [this.#x, this.#y];
    for (let i = 0; i < distances.length; i++) {
      const dx = (fan[2 * i] as number) * this.#cos - (fan[2 * i + 1] as number) * this.#sin;
      const dy = (fan[2 * i] as number) * this.#sin + (fan[2 * i + 1] as number) * this.#cos;
      const wall = bounds === undefined ? Infinity : wayOut(bounds, x, y, dx, dy);
      const sweep = { x, y, dx, dy, reach: Math.min(reach, wall) + 4 * tolerance, radius: 0, tolerance };
      distances[i] = Math.min(wall, terrain.firstHit(sweep));
    }
  }
}

function wayOut({ left, bottom, right, top }: Box, x: number, y: number, dx: number, dy: number): number {
  const acrossX = dx === 0 ? Infinity : ((dx > 0 ? right : left) - x) / dx;
  return Math.min(acrossX, dy === 0 ? Infinity : ((dy > 0 ? top : bottom) - y) / dy);
}

const always = (): boolean => true;

function isTerrainWithin({ bounds, edges }: Terrain, x: number, y: number, distance: number): boolean {
  if (bounds !== undefined && depthIn(bounds, x, y) <= distance) return true;
  return !edges.empty && edges.some(boxAround(x, y, distance), always);
}

/**
 * For how many seconds a body that senses nothing is sure to go on so, if nobody near is steered. That holds only within
 * its lease's box, since a disc that enters the box must plan anew.
 */
function secondsClear(
  { bounds, edges, tolerance }: Terrain,
  plan: Plan,
  near: readonly Plan[],
  furthest: number,
): number {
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

/** For each direction of the fan, turned by `angle`: the distance from the body's rim to what is there, or Infinity. */
export function castRays(
  terrain: Terrain,
  solids: BodyIndex<Plan>,
  plan: Plan,
  now: number,
  fan: Float64Array,
  angle: number,
  reach: number,
): number[] {
  const { body } = plan;
  const { course, radius } = body;
  course.locate(now);
  const { x, y } = course;
  const furthest = radius + reach;
  const distances = misses(fan.length / 2);
  // Short rays mostly meet nothing, and then their directions are not worked out at all.
  let rays: Rays | undefined;
  if (isTerrainWithin(terrain, x, y, furthest)) {
    rays = new Rays(x, y, course.headingAt(now) + angle, fan, distances);
    rays.meetTerrain(terrain, furthest);
  }
  const short = depthIn(plan, x, y) > furthest;
  if (short) plan.near ??= solids.search(plan).slice();
  // Long rays mostly end near by, so the search widens only while some ray goes further.
  let searched = short ? furthest : Math.min(furthest, radius + 2 * solids.side);
  for (; ; searched = Math.min(furthest, 2 * searched)) {
    const near = (short ? plan.near : undefined) ?? solids.search(boxAround(x, y, searched));
    for (const { body: other } of near) {
      if (other === body) continue;
      other.course.locate(now);
      const apart = lengthOf(other.course.x - x, other.course.y - y);
      // A point or an item may lie within a disc, and then looks out of it.
      if (apart > furthest + other.radius || apart < other.radius) continue;
      rays ??= new Rays(x, y, course.headingAt(now) + angle, fan, distances);
      rays.meetDisc(other);
    }
    if (short && rays === undefined) {
      plan.clearUntil = now + 1000 * secondsClear(terrain, plan, near, furthest);
      plan.clearReach = reach;
    }
    if (searched === furthest || near.length === solids.size || distances.every((each) => each <= searched)) break;
  }
  for (let i = 0; rays !== undefined && i < distances.length; i++) {
    const fromRim = (distances[i] as number) - radius;
    distances[i] = fromRim <= reach ? Math.max(0, fromRim) : Infinity;
  }
  return distances;
}
