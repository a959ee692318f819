import type { Predicate, Tuple } from "#knowledge";
import { Batch } from "../effects/index.ts";
import type { TupleFilter } from "../model/action-scope.ts";
import type { Intent } from "../model/tracer.ts";
import { Branch } from "./branch.ts";
import type { Pending } from "./pending.ts";
import { describePut } from "./put.ts";
import { heldByBarrier } from "./put-barrier.ts";
import { select } from "./target.ts";

/** A `put` to everyone that a predicate selects now, but for those who refuse. It waits for nobody to join. */
export class GroupPut extends Branch {
  readonly #tuple: Tuple;
  readonly #group: Predicate;

  constructor(pending: Pending, tuple: Tuple, group: Predicate) {
    super(pending);
    this.#tuple = tuple;
    this.#group = group;
  }

  get intent(): Intent {
    return { kind: "put", tuple: this.#tuple, target: this.#group };
  }

  attempt(): boolean {
    if (heldByBarrier(this)) return false;
    const { subject, pending } = this;
    const { peers } = subject.core;
    peers?.checkRoomForGroupPut();
    const batch = new Batch(subject.core);
    let here = 0;
    for (const object of select(subject, this.#group)) if (batch.put(this.#tuple, subject, object)) here++;
    const { saved } = batch;
    if (!peers?.count) pending.resolve(here, saved);
    else {
      pending.markSent();
      Promise.all([peers.putToGroup(subject, this.#tuple, this.#group, pending), saved]).then(
        ([elsewhere]) => pending.resolve(here + elsewhere),
        (error: unknown) => pending.reject(error),
      );
    }
    return true;
  }

  describe(visible?: TupleFilter): string {
    return describePut(this.#tuple, this.#group, visible);
  }
}
