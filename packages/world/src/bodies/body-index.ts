import { type Box, depthIn } from "../geometry/box.ts";
import { BoxGrid, type Filed } from "../geometry/box-grid.ts";
import { cellSideFor } from "./cell-side.ts";
import type { Course } from "./course.ts";

/** A moving body's box is larger than the body by at least this share of a cell. */
const LEAST_MARGIN = 0.25;
/** And a box always holds what is within this share of a cell of its body, as short rays need. */
const AURA = 0.125;
/** The size of the cells is reviewed after so many new boxes for each body. */
const BOXES_A_REVIEW = 16;

/** As much of a body as an index needs. */
export interface Disc {
  readonly radius: number;
  readonly course: Course;
}

/** A box that a body is sure to stay in for a time. */
export class Lease<B> implements Filed {
  foundBy = 0;
  left = Infinity;
  bottom = Infinity;
  right = -Infinity;
  top = -Infinity;
  until = Infinity;
  /** By how much the box was larger than the body, when it was drawn. */
  margin = 0;
  readonly body: B;

  constructor(body: B) {
    this.body = body;
  }
}

/** Bodies by where they are. Its owner renews each lease when it runs out, and when its body changes course. */
export class BodyIndex<L extends Lease<Disc>> {
  readonly #leases = new Set<L>();
  #grid = new BoxGrid<L>(1, 0);
  #untilReview = 0;
  #sizeAtReview = 0;

  get size(): number {
    return this.#leases.size;
  }

  get side(): number {
    return this.#grid.side;
  }

  /** The leases of all bodies that overlap a box now, and of some that are only near it. */
  search(box: Box): L[] {
    return this.#grid.search(box);
  }

  /** Adds a lease or extends it. A new box, if one is needed, leaves the body `room` to move, or more. */
  renew(lease: L, now: number, room = 0): void {
    const { course } = lease.body;
    const radius = lease.body.radius + AURA * this.side;
    course.locate(now);
    const { x, y, speed } = course;
    const margin = speed === 0 ? 0 : Math.max(room, LEAST_MARGIN * this.side);
    const left = depthIn(lease, x, y) - radius;
    const keeps = left >= margin / 2 && left <= 4 * Math.max(margin, this.side);
    if (!keeps) this.#draw(lease, x, y, radius, margin);
    // However fast the body, time must move on.
    const seconds = speed === 0 ? Infinity : (keeps ? left : margin) / speed;
    lease.until = Math.max(now + 1000 * seconds, now * (1 + Number.EPSILON));
    if (this.#untilReview < 0 || this.#leases.size > 2 * this.#sizeAtReview) this.#review(now);
  }

  remove(lease: L): void {
    if (this.#leases.delete(lease)) this.#grid.remove(lease);
    // Nothing lies within its box any more.
    lease.left = Infinity;
  }

  #draw(lease: L, x: number, y: number, radius: number, margin: number): void {
    if (this.#leases.has(lease)) this.#grid.remove(lease);
    else this.#leases.add(lease);
    const half = radius + margin;
    lease.left = x - half;
    lease.bottom = y - half;
    lease.right = x + half;
    lease.top = y + half;
    lease.margin = margin;
    this.#grid.add(lease);
    this.#untilReview--;
  }

  #review(now: number): void {
    const leases = [...this.#leases];
    const discs = leases.map(({ body: { course, radius } }) => {
      course.locate(now);
      return { x: course.x, y: course.y, radius };
    });
    this.#grid = new BoxGrid(cellSideFor(discs), leases.length);
    for (const lease of leases) this.#grid.add(lease);
    this.#sizeAtReview = leases.length;
    this.#untilReview = BOXES_A_REVIEW * (leases.length + 16);
  }
}
