import { distance, isWithin, type Point } from "#knowledge";
import { boxAround } from "../geometry/box.ts";
import { MinHeap } from "../geometry/min-heap.ts";
import { BodyIndex, type Disc, Lease } from "./body-index.ts";

export interface Findable extends Disc {
  readonly serial: number;
  positionAt(time: number): Point;
}

/** Finds bodies by their centres. It needs no timer, since it catches up with their motion when it is asked. */
export class Nearby<B extends Findable> {
  readonly #index = new BodyIndex<Lease<B>>();
  readonly #leases = new Map<B, Lease<B>>();
  readonly #steered = new Set<Lease<B>>();
  /** A lease that was renewed early is also still here under its old time. */
  readonly #running = new MinHeap<Lease<B>>();

  /** The body is new, or has a new course. */
  changed(body: B): void {
    const lease = this.#leases.get(body) ?? new Lease(body);
    this.#leases.set(body, lease);
    this.#steered.add(lease);
  }

  remove(body: B): void {
    const lease = this.#leases.get(body);
    if (lease === undefined) return;
    lease.until = Infinity;
    this.#leases.delete(body);
    this.#steered.delete(lease);
    this.#index.remove(lease);
  }

  /** Nearest first, and the older first of two that are equally near. */
  find(point: Point, radius: number, now: number): B[] {
    this.#catchUp(now);
    const found: { body: B; apart: number }[] = [];
    for (const { body } of this.#index.search(boxAround(point[0], point[1], 1.001 * radius))) {
      const position = body.positionAt(now);
      if (isWithin(point, position, radius)) found.push({ body, apart: distance(point, position) });
    }
    return found.sort((a, b) => a.apart - b.apart || a.body.serial - b.body.serial).map(({ body }) => body);
  }

  #catchUp(now: number): void {
    const running = this.#running;
    while (running.least < now) {
      const lease = running.pop() as Lease<B>;
      if (lease.until < now) this.#steered.add(lease);
    }
    if (this.#steered.size === 0) return;
    for (const lease of this.#steered) {
      this.#index.renew(lease, now);
      if (lease.until < Infinity) running.push(lease.until, lease);
    }
    this.#steered.clear();
  }
}
