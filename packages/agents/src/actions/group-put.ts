import type { Predicate, Timing, Tuple } from "#knowledge";
import { Batch, hasExpired } from "../effects/index.ts";
import type { TupleFilter } from "../model/action-scope.ts";
import type { Saved } from "../model/effect.ts";
import type { OutgoingGroupPut, RemoteGroupPut } from "../model/peers.ts";
import type { Intent } from "../model/tracer.ts";
import { Branch } from "./branch.ts";
import type { Pending } from "./pending.ts";
import { describePut } from "./put.ts";
import { heldByBarrier } from "./put-barrier.ts";
import { select } from "./target.ts";

/** A `put` to everyone that a predicate selects now, but for those who refuse. It waits for nobody to join. */
export class GroupPut extends Branch implements OutgoingGroupPut {
  readonly tuple: Tuple;
  readonly group: Predicate;
  readonly timing: Timing | undefined;
  #storedHere = 0;
  #saved: Saved;
  #remote: RemoteGroupPut | undefined;

  constructor(pending: Pending, tuple: Tuple, group: Predicate, timing: Timing | undefined) {
    super(pending);
    this.tuple = tuple;
    this.group = group;
    this.timing = timing;
    pending.timeAs("groupPut");
  }

  get intent(): Intent {
    return { kind: "put", tuple: this.tuple, target: this.group };
  }

  attempt(): boolean {
    if (heldByBarrier(this)) return false;
    const { subject, pending } = this;
    const { peers } = subject.core;
    const expired = hasExpired(subject, this.timing);
    peers?.checkRoomForGroupPut();
    if (!expired) this.#putHere();
    if (expired || !peers?.anyMayHost(this.group)) this.conclude();
    else {
      pending.markSent();
      this.#remote = peers.putToGroup(this);
      Promise.all([this.#remote.done, this.#saved]).then(
        () => pending.resolve(this.#count),
        (error: unknown) => pending.reject(error),
      );
    }
    return true;
  }

  override conclude(): void {
    this.pending.resolve(this.#count, this.#saved);
  }

  describe(visible?: TupleFilter): string {
    return describePut(this.tuple, this.group, visible);
  }

  get #count(): number {
    return this.#storedHere + (this.#remote?.stored ?? 0);
  }

  #putHere(): void {
    const { subject, tuple, timing } = this;
    const batch = new Batch(subject.core);
    for (const object of select(subject, this.group)) if (batch.put(tuple, subject, object, timing)) this.#storedHere++;
    this.#saved = batch.saved;
  }
}
