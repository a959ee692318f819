import { expose, formatTuple, type Tuple } from "#knowledge";
import { prepareOrThrow } from "../effects/index.ts";
import type { TupleFilter } from "../model/action-scope.ts";
import type { Saved } from "../model/effect.ts";
import type { Member } from "../model/member.ts";
import type { OutgoingPut, PutQueue } from "../model/peers.ts";
import type { Target } from "../model/waiter.ts";
import { Branch } from "./branch.ts";
import type { Pending } from "./pending.ts";
import { heldByBarrier } from "./put-barrier.ts";
import { addresses, correspondent, formatTarget } from "./target.ts";

export function describePut(tuple: Tuple, target: Target | undefined, visible: TupleFilter | undefined): string {
  return `put ${visible?.(tuple) === false ? "(…)" : formatTuple(tuple)}${formatTarget("to", target)}`;
}

/** A `put` to the subject itself or to a name. It waits until a component with that name is in reach. */
export class Put extends Branch implements OutgoingPut {
  readonly tuple: Tuple;
  readonly #name: string | undefined;

  constructor(pending: Pending, tuple: Tuple, name: string | undefined) {
    super(pending);
    this.tuple = tuple;
    this.#name = name;
  }

  override get undecided(): boolean {
    return this.#queue?.undecided ?? (this.#name !== undefined && Boolean(this.subject.core.peers?.count));
  }

  get #queue(): PutQueue | undefined {
    return this.#name === undefined ? undefined : this.subject.putQueues?.get(this.#name);
  }

  attempt(): boolean {
    if (this.#name !== undefined && heldByBarrier(this, this.#name)) return false;
    const { subject, pending } = this;
    const queue = this.#queue;
    const object = queue?.boundElsewhere ? undefined : correspondent(subject, this.#name ?? subject.id);
    if (object === undefined) return queue?.send(this) ?? false;
    // The other branches stop waiting first, or one of them could be served with this very tuple.
    pending.choose(this);
    this.stored(prepareOrThrow("put", this.tuple, subject, object).commit());
    return true;
  }

  stored(saved?: Saved): void {
    this.finish(1, this.label === undefined ? undefined : expose(this.tuple), saved);
  }

  override listen(): void {
    const { room, reach } = this.subject.core;
    room.byName.add(this.#name ?? this.subject.id, this);
    room.enter(this);
    reach.beganWaiting(this.subject);
    this.askPeers();
  }

  override askPeers(): void {
    const { subject } = this;
    const { peers } = subject.core;
    if (peers === undefined || this.#name === undefined) return;
    const queue = this.#queue ?? peers.putQueue(subject, this.#name);
    subject.putQueues = (subject.putQueues ?? new Map()).set(this.#name, queue);
    queue.enqueue(this);
  }

  override unlisten(): void {
    this.subject.core.room.byName.remove(this.#name ?? this.subject.id, this);
    this.#queue?.dequeue(this);
  }

  override readyAt(object: Member): boolean {
    return addresses(this.subject, this.#name, object);
  }

  describe(visible?: TupleFilter): string {
    return describePut(this.tuple, this.#name, visible);
  }
}
