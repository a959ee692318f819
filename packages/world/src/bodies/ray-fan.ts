import { type Box, boxAround, depthIn } from "../geometry/box.ts";
import { directionOf, lengthOf } from "../geometry/vector.ts";
import type { Terrain } from "../terrain/terrain.ts";
import type { Disc } from "./body-index.ts";

/** By their count, the directions of rays that are spread evenly, as seen from the body: cosine and sine in turn. */
const spreads = new Map<number, Float64Array>();
const MOST_SPREADS = 64;

function spreadOf(count: number): Float64Array {
  let spread = spreads.get(count);
  if (spread !== undefined) return spread;
  spread = Float64Array.from(Array.from({ length: count }, (_, i) => directionOf((2 * Math.PI * i) / count)).flat());
  if (spreads.size === MOST_SPREADS) spreads.clear();
  spreads.set(count, spread);
  return spread;
}

let lastMisses: readonly number[] = [];

/** The distances of rays that meet nothing. Copying a list is far quicker than filling one. */
export function misses(count: number): number[] {
  if (lastMisses.length !== count) lastMisses = Array.from({ length: count }, () => Infinity);
  return lastMisses.slice();
}

function wayOut({ left, bottom, right, top }: Box, x: number, y: number, dx: number, dy: number): number {
  const acrossX = dx === 0 ? Infinity : ((dx > 0 ? right : left) - x) / dx;
  return Math.min(acrossX, dy === 0 ? Infinity : ((dy > 0 ? top : bottom) - y) / dy);
}

const always = (): boolean => true;

/** Rays that are spread evenly round one body, at one moment. The first is at `angle` from its heading. */
export class RayFan {
  readonly now: number;
  readonly x: number;
  readonly y: number;
  /** How far they go from the rim, and from the centre. */
  readonly reach: number;
  readonly furthest: number;
  readonly #body: Disc;
  readonly #angle: number;
  /** From the centre. */
  readonly #distances: number[];
  #direction: readonly [number, number] | undefined = undefined;

  constructor(body: Disc, now: number, count: number, angle: number, reach: number) {
    body.course.locate(now);
    this.now = now;
    this.x = body.course.x;
    this.y = body.course.y;
    this.reach = reach;
    this.furthest = body.radius + reach;
    this.#body = body;
    this.#angle = angle;
    this.#distances = misses(count);
  }

  /** Whether anything has been near enough for the rays' directions to matter. For short rays, mostly nothing is. */
  get aimed(): boolean {
    return this.#direction !== undefined;
  }

  endWithin(distance: number): boolean {
    return this.#distances.every((each) => each <= distance);
  }

  meetDisc(disc: Disc): void {
    if (disc === this.#body) return;
    const { course, radius } = disc;
    course.locate(this.now);
    const x = course.x - this.x;
    const y = course.y - this.y;
    const apart = lengthOf(x, y);
    // A point or an item may lie within a disc, and then looks out of it.
    if (apart > this.furthest + radius || apart < radius) return;
    const [cos, sin] = this.#aim();
    const distances = this.#distances;
    const spread = spreadOf(distances.length);
    const ahead = x * cos + y * sin;
    const left = y * cos - x * sin;
    for (let i = 0; i < distances.length; i++) {
      const along = ahead * (spread[2 * i] as number) + left * (spread[2 * i + 1] as number);
      const aside = ahead * (spread[2 * i + 1] as number) - left * (spread[2 * i] as number);
      if (along > 0 && Math.abs(aside) <= radius)
        distances[i] = Math.min(distances[i] as number, along - Math.sqrt(radius * radius - aside * aside));
    }
  }

  /** Call it before `meetDisc`. */
  meetTerrain(terrain: Terrain): void {
    const { bounds, edges, tolerance } = terrain;
    const { x, y, furthest } = this;
    const nearEdges = !edges.empty && edges.some(boxAround(x, y, furthest), always);
    if (!nearEdges && (bounds === undefined || depthIn(bounds, x, y) > furthest)) return;
    const [cos, sin] = this.#aim();
    const distances = this.#distances;
    const spread = spreadOf(distances.length);
    for (let i = 0; i < distances.length; i++) {
      const dx = (spread[2 * i] as number) * cos - (spread[2 * i + 1] as number) * sin;
      const dy = (spread[2 * i] as number) * sin + (spread[2 * i + 1] as number) * cos;
      const wall = bounds === undefined ? Infinity : wayOut(bounds, x, y, dx, dy);
      const reach = Math.min(furthest, wall) + 4 * tolerance;
      distances[i] = nearEdges ? Math.min(wall, terrain.firstHit({ x, y, dx, dy, reach, radius: 0, tolerance })) : wall;
    }
  }

  /** Ends the casting, and gives each ray's distance from the rim, or Infinity. */
  finish(): number[] {
    const distances = this.#distances;
    for (let i = 0; this.aimed && i < distances.length; i++) {
      const fromRim = (distances[i] as number) - this.#body.radius;
      distances[i] = fromRim <= this.reach ? Math.max(0, fromRim) : Infinity;
    }
    return distances;
  }

  #aim(): readonly [number, number] {
    this.#direction ??= directionOf(this.#body.course.headingAt(this.now) + this.#angle);
    return this.#direction;
  }
}
