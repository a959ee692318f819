import { type Box, boxAround, depthIn, overlap } from "../geometry/box.ts";
import { directionOf, lengthOf } from "../geometry/vector.ts";
import type { Terrain } from "../terrain/terrain.ts";
import type { BodyIndex, Disc, Lease } from "./body-index.ts";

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
    [this.#cos, this.#sin] = directionOf(heading);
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

/** For each direction of the fan, turned by `angle`: the distance from the body's rim to what is there, or Infinity. */
export function castRays(
  terrain: Terrain,
  solids: BodyIndex<Lease<Disc>>,
  body: Disc,
  now: number,
  fan: Float64Array,
  angle: number,
  reach: number,
): number[] {
  const { course, radius } = body;
  course.locate(now);
  const { x, y } = course;
  const furthest = radius + reach;
  const distances = misses(fan.length / 2);
  // Short rays mostly meet nothing, and then their directions are not worked out at all.
  let rays: Rays | undefined;
  const { bounds, edges } = terrain;
  const all = boxAround(x, y, furthest);
  if ((bounds !== undefined && depthIn(bounds, x, y) <= furthest) || (overlap(edges, all) && edges.some(all, always))) {
    rays = new Rays(x, y, course.headingAt(now) + angle, fan, distances);
    rays.meetTerrain(terrain, furthest);
  }
  // Long rays mostly end near by, so the search widens only while some ray goes further.
  for (let searched = Math.min(furthest, radius + 2 * solids.side); ; searched = Math.min(furthest, 2 * searched)) {
    const near = solids.search(searched === furthest ? all : boxAround(x, y, searched));
    for (const { body: other } of near) {
      if (other === body) continue;
      other.course.locate(now);
      const apart = lengthOf(other.course.x - x, other.course.y - y);
      // A point or an item may lie within a disc, and then looks out of it.
      if (apart > furthest + other.radius || apart < other.radius) continue;
      rays ??= new Rays(x, y, course.headingAt(now) + angle, fan, distances);
      rays.meetDisc(other);
    }
    if (searched === furthest || near.length === solids.size || distances.every((each) => each <= searched)) break;
  }
  if (rays === undefined) return distances;
  return distances.map((distance) => (distance - radius <= reach ? Math.max(0, distance - radius) : Infinity));
}
