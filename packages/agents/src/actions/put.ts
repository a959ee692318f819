import type { Cancel } from "#base";
import { AgeQueue, expose, formatTuple, type Timing, type Tuple } from "#knowledge";
import { hasExpired, prepareOrThrow } from "../effects/index.ts";
import type { TupleFilter } from "../model/action-scope.ts";
import type { Saved } from "../model/effect.ts";
import { brief, TimeoutError } from "../model/errors.ts";
import type { Member } from "../model/member.ts";
import type { OutgoingPut, PutQueue } from "../model/peers.ts";
import type { Intent } from "../model/tracer.ts";
import type { Target, Waiter } from "../model/waiter.ts";
import { Branch } from "./branch.ts";
import type { Pending } from "./pending.ts";
import { heldByBarrier } from "./put-barrier.ts";
import { addresses, correspondent, formatTarget } from "./target.ts";

export function describePut(tuple: Tuple, target: Target | undefined, visible: TupleFilter | undefined): string {
  return `put ${visible?.(tuple) === false ? "(…)" : formatTuple(tuple)}${formatTarget("to", target)}`;
}

function awaitName(put: Waiter, name: string): void {
  const { room } = put.subject.core;
  room.byName.add(name, put);
  room.enter(put);
}

/**
 * A `put` to the subject itself or to a name. It waits until a component with that name is in reach. Of a subject's
 * plain puts to one name, only the oldest listens for that, and it wakes the next when it proceeds.
 */
export class Put extends Branch implements OutgoingPut {
  readonly tuple: Tuple;
  readonly timing: Timing | undefined;
  readonly #name: string | undefined;
  #attempting = false;
  #cancelExpiry: Cancel | undefined;

  constructor(pending: Pending, tuple: Tuple, name: string | undefined, timing: Timing | undefined) {
    super(pending);
    this.tuple = tuple;
    this.timing = timing;
    this.#name = name;
  }

  get intent(): Intent {
    return { kind: "put", tuple: this.tuple, target: this.#name };
  }

  override get undecided(): boolean {
    return (
      this.#queue?.undecided ?? (this.#name !== undefined && this.subject.core.peers?.anyMayHost(this.#name) === true)
    );
  }

  override get awaitsOnlySilent(): boolean {
    return this.#queue?.awaitsOnlySilent ?? super.awaitsOnlySilent;
  }

  get #queue(): PutQueue | undefined {
    return this.#name === undefined ? undefined : this.subject.putQueues?.get(this.#name);
  }

  override retry(): void {
    this.#attempting = true;
    super.retry();
    this.#attempting = false;
  }

  attempt(): boolean {
    if (hasExpired(this.subject, this.timing)) {
      this.expired();
      return true;
    }
    if (this.#name !== undefined && heldByBarrier(this, this.#name)) return false;
    const { subject, pending } = this;
    const queue = this.#queue;
    const object = queue?.boundElsewhere ? undefined : correspondent(subject, this.#name ?? subject.id);
    if (object === undefined) return queue !== undefined && this.#send(queue);
    // The other branches stop waiting first, or one of them could be served with this very tuple.
    pending.choose(this);
    this.timeSaving("put");
    this.stored(prepareOrThrow("put", this.tuple, subject, object, this.timing).commit());
    return true;
  }

  /** Once the `ttl` has passed, no answer is worth waiting for. */
  #send(queue: PutQueue): boolean {
    const { subject, pending, timing } = this;
    if (!queue.send(this)) return false;
    this.startTiming("put");
    if (timing?.expires === undefined || !pending.sent) return true;
    const giveUp = (): void => {
      const message = `the ttl of ${brief(this.describe())} passed with no answer; it may have been stored until then`;
      if (pending.sent) pending.reject(new TimeoutError(message));
    };
    this.#cancelExpiry = subject.core.clock.at(timing.expires, giveUp, false, pending.scope);
    pending.onEnd(this.#cancelExpiry);
    return true;
  }

  stored(saved?: Saved): void {
    this.finish(1, this.label === undefined ? undefined : expose(this.tuple), saved);
  }

  /** A `choose` has no count to resolve with, so it fails. */
  expired(): void {
    const { pending, subject } = this;
    this.stopTiming = undefined;
    if (this.label === undefined) this.finish(0);
    else pending.reject(new TimeoutError(`the ttl passed before "${subject.id}" could ${brief(this.describe())}`));
  }

  override listen(): void {
    const { subject } = this;
    const expires = this.timing?.expires;
    this.#cancelExpiry?.();
    if (expires !== undefined)
      this.#cancelExpiry = subject.core.clock.at(expires, () => this.expired(), false, this.pending.scope);
    const name = this.#name ?? subject.id;
    const line = this.pending.hasAlternatives ? undefined : (subject.putLines?.get(name) ?? new AgeQueue<Waiter>());
    if (line?.size === 0) subject.putLines = (subject.putLines ?? new Map()).set(name, line);
    line?.add(this);
    if (line === undefined || line.oldest === this) awaitName(this, name);
    subject.core.reach.beganWaiting(subject);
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
    const { core, id, putLines } = this.subject;
    const name = this.#name ?? id;
    this.#cancelExpiry?.();
    core.room.byName.remove(name, this);
    const line = putLines?.get(name);
    const next = line?.remove(this) ? line.oldest : undefined;
    if (line?.size === 0) putLines?.delete(name);
    if (next !== undefined) awaitName(next, name);
    if (next !== undefined && (this.#attempting || this.woken)) core.room.wake(next);
    this.#queue?.dequeue(this);
  }

  override readyAt(object: Member): boolean {
    return addresses(this.subject, this.#name, object);
  }

  describe(visible?: TupleFilter): string {
    return describePut(this.tuple, this.#name, visible);
  }
}
