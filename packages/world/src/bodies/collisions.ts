import type { Cancel, Clock } from "#base";
import { boxAround } from "../geometry/box.ts";
import type { Edge } from "../geometry/edge.ts";
import { lengthOf, toleranceAt } from "../geometry/vector.ts";
import type { Terrain } from "../terrain/terrain.ts";
import { BodyIndex, type Disc, Lease } from "./body-index.ts";
import { contactBetween, contactWithEdge, GLANCING, speedTowards } from "./contact.ts";

/** An arc is checked against the terrain for so many milliseconds ahead, since most are steered anew before long. */
const ARC_LOOKAHEAD = 1000;
/** A fast body's box grows while it meets no more other boxes than this, up to a second's travel. */
const FEW_BOXES = 6;

/** As much of a body as collisions need. */
export interface Mover extends Disc {
  /** Whether it collides with other such discs. */
  readonly collides: boolean;
  /** The radius with which it meets walls and obstacles. */
  readonly girth: number;
  /** Stops it where it is, blocked. */
  block(): void;
  /** Tells it that its course has reached its stop. */
  finishCourse(): void;
}

/** What is foreseen for one body. Only a solid disc's lease is in the index. */
export class Plan<B extends Mover = Mover> extends Lease<B> {
  cancel: Cancel | undefined = undefined;
  /** How many boxes its own met when it last planned. */
  company = 0;
  /** The disc that it meets when its timer is due. */
  meets: Mover | undefined = undefined;
  /** The plans whose boxes overlap its own, and perhaps some that no longer do. It is dropped when one is added. */
  near: readonly Plan<B>[] | undefined = undefined;
  /** Nothing comes within `clearReach` of its rim before this time, unless a body near by plans anew. */
  clearUntil = -Infinity;
  clearReach = 0;

  forgetSurroundings(): void {
    this.near = undefined;
    this.clearUntil = -Infinity;
  }
}

/**
 * Stops bodies at the instant at which they meet something. Nothing polls: a body has one timer, for its stop, its next
 * contact or the end of its lease. Of two discs, the one that planned last has their contact in its plan.
 */
export class Collisions<B extends Mover> {
  readonly solids = new BodyIndex<Plan<B>>();
  readonly #clock: Clock;
  readonly #terrain: Terrain;

  constructor(clock: Clock, terrain: Terrain) {
    this.#clock = clock;
    this.#terrain = terrain;
  }

  /** A solid disc that this disc would overlap, if there is one. */
  overlapping(x: number, y: number, radius: number, except?: B): B | undefined {
    const now = this.#clock.now();
    const least = radius - 2 * toleranceAt(x, y);
    return this.solids.search(boxAround(x, y, radius)).find(({ body }) => {
      body.course.locate(now);
      return body !== except && lengthOf(body.course.x - x, body.course.y - y) < least + body.radius;
    })?.body;
  }

  /** Call it whenever a body has a new course. */
  replan(plan: Plan<B>): void {
    this.#wakeAt(plan, this.#foresee(plan, this.#clock.now()));
  }

  forget(plan: Plan<B>): void {
    plan.cancel?.();
    if (!plan.body.collides) return;
    for (const each of this.solids.search(plan)) each.forgetSurroundings();
    this.solids.remove(plan);
  }

  #wakeAt(plan: Plan<B>, time: number): void {
    plan.cancel?.();
    plan.cancel = time < Infinity ? this.#clock.at(time, () => this.#arrive(plan), true) : undefined;
  }

  /** When the body next needs a look. It also notes the disc that it then meets, if any. */
  #foresee(plan: Plan<B>, now: number): number {
    const { body } = plan;
    const { course } = body;
    let next = course.curved ? Math.min(this.#arcHorizon(body, now), this.#terrainContact(body, now)) : course.end;
    plan.meets = undefined;
    if (!body.collides) return next;
    this.solids.renew(plan, now, Math.min(course.speed, plan.company <= FEW_BOXES ? 2 * plan.margin : plan.margin / 2));
    const others = this.solids.search(plan);
    plan.company = others.length;
    next = Math.min(next, plan.until);
    for (const each of others) {
      const { body: other, until } = each;
      each.forgetSurroundings();
      if (other === body || course.speed + other.course.speed === 0) continue;
      const horizon = Math.min(next, until, other.course.end);
      const contact = contactBetween(course, other.course, body.radius + other.radius, now, horizon);
      if (contact < next) [next, plan.meets] = [contact, other];
    }
    return next;
  }

  /** Looks afresh, since whatever the body was to meet may have been steered away. */
  #arrive(plan: Plan<B>): void {
    const { body } = plan;
    const now = this.#clock.now();
    if (now >= body.course.end) {
      body.finishCourse();
      return;
    }
    const next = this.#foresee(plan, now);
    const stopped = next > now ? [] : plan.meets === undefined ? [body] : pressing(body, plan.meets, now);
    if (!stopped.includes(body)) this.#wakeAt(plan, next);
    for (const each of stopped) each.block();
  }

  /** Until when an arc is checked. After one whole circle, it can meet nothing new. */
  #arcHorizon({ course }: Mover, now: number): number {
    const { walls, edges } = this.#terrain;
    const circled = course.since + (2000 * Math.PI) / Math.abs(course.turn);
    if (now > circled || (walls.length === 0 && edges.empty)) return Infinity;
    return Math.min(now + ARC_LOOKAHEAD, circled + 1);
  }

  #terrainContact(body: Mover, now: number): number {
    const horizon = this.#arcHorizon(body, now);
    if (horizon === Infinity) return Infinity;
    const { course } = body;
    const { walls, edges, tolerance } = this.#terrain;
    const radius = this.#terrain.clearanceFor(body.girth);
    course.locate(now);
    const { x, y } = course;
    const reach = radius + (course.speed * (horizon - now)) / 1000;
    let first = Infinity;
    const consider = (edge: Edge): boolean => {
      if (edge.distanceTo(x, y) <= reach)
        first = Math.min(first, contactWithEdge(course, radius, edge, tolerance, now, Math.min(first, horizon)));
      return first === now;
    };
    if (!walls.some(consider)) edges.some(boxAround(x, y, reach), consider);
    return first;
  }
}

/** Of two discs in contact, those that stop: whichever moves towards the other. One that is run into goes on. */
function pressing(a: Mover, b: Mover, now: number): Mover[] {
  a.course.locate(now);
  b.course.locate(now);
  const presses = ({ course }: Mover, other: Mover): boolean =>
    speedTowards(course, other.course) > GLANCING * course.speed;
  const found = [a, b].filter((each) => presses(each, each === a ? b : a));
  return found.length > 0 ? found : [a, b].filter(({ course }) => course.speed > 0);
}
