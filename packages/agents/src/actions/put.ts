import { expose, formatTuple, type Predicate, type Tuple } from "#knowledge";
import { store } from "../component/knowledge.ts";
import type { Member } from "../ensemble/member.ts";
import type { Party } from "../ensemble/party.ts";
import type { Target } from "../ensemble/waiter.ts";
import { putToGroup } from "../network/asking/group-put.ts";
import { Mailbox } from "../network/asking/mailbox.ts";
import { denial, enact, permits } from "./authorise.ts";
import { Branch, type Sight } from "./branch.ts";
import { embargoed } from "./embargo.ts";
import type { Pending } from "./pending.ts";
import { allSaved } from "./read-all.ts";
import { addresses, correspondent, formatTarget, select } from "./route.ts";

export function deliver(tuple: Tuple, subject: Party, object: Member): void {
  enact("put", tuple, subject, object);
  store(object, tuple);
}

function describePut(tuple: Tuple, target: Target | undefined, sight: Sight | undefined): string {
  return `put ${sight?.(tuple) === false ? "(…)" : formatTuple(tuple)}${formatTarget("to", target)}`;
}

/** A `put` to the subject itself or to a name. It waits until a component with that name is in reach. */
export class Put extends Branch {
  readonly #tuple: Tuple;
  readonly #name: string | undefined;

  constructor(pending: Pending, tuple: Tuple, name: string | undefined) {
    super(pending);
    this.#tuple = tuple;
    this.#name = name;
  }

  override get undecided(): boolean {
    return this.#mailbox?.undecided ?? (this.#name !== undefined && Boolean(this.subject.ensemble.network?.peers.size));
  }

  get #mailbox(): Mailbox | undefined {
    return this.#name === undefined ? undefined : this.subject.mailboxes?.get(this.#name);
  }

  attempt(): boolean {
    if (this.#name !== undefined && embargoed(this, this.#name)) return false;
    const { subject, pending } = this;
    const mailbox = this.#mailbox;
    if (mailbox?.engaged) return mailbox.send(this, this.#tuple);
    const object = this.#name === undefined ? subject : correspondent(subject, this.#name);
    if (object === undefined) {
      if (pending.waiting) mailbox?.review();
      return false;
    }
    // Before storing, or another branch of the same choose could be served with this very tuple.
    pending.choose(this);
    const refusal = denial("put", this.#tuple, subject, object);
    if (refusal !== undefined) pending.reject(refusal);
    else {
      deliver(this.#tuple, subject, object);
      this.stored(object);
    }
    return true;
  }

  stored(here?: Member): void {
    this.finish(1, this.label === undefined ? undefined : expose(this.#tuple), here);
  }

  override listen(): void {
    const { room, reach } = this.subject.ensemble;
    room.senders.add(this.#name ?? this.subject.id, this);
    room.enter(this);
    reach.attend(this.subject);
    this.reachOut();
  }

  override reachOut(): void {
    const { subject } = this;
    const { network } = subject.ensemble;
    if (network === undefined || this.#name === undefined) return;
    const mailbox = this.#mailbox ?? new Mailbox(network, subject, this.#name);
    subject.mailboxes = (subject.mailboxes ?? new Map()).set(this.#name, mailbox);
    mailbox.enqueue(this);
  }

  override unlisten(): void {
    this.subject.ensemble.room.senders.remove(this.#name ?? this.subject.id, this);
    this.#mailbox?.dequeue(this);
  }

  override readyAt(object: Member): boolean {
    return addresses(this.subject, this.#name, object);
  }

  describe(sight?: Sight): string {
    return describePut(this.#tuple, this.#name, sight);
  }
}

/** A `put` to everyone that a predicate selects now, but for those who refuse. It waits for nobody to join. */
export class GroupPut extends Branch {
  readonly #tuple: Tuple;
  readonly #group: Predicate;

  constructor(pending: Pending, tuple: Tuple, group: Predicate) {
    super(pending);
    this.#tuple = tuple;
    this.#group = group;
  }

  attempt(): boolean {
    if (embargoed(this)) return false;
    const { subject, pending } = this;
    const { network } = subject.ensemble;
    const receivers: Member[] = [];
    network?.checkRoom();
    subject.ensemble.room.hold();
    for (const object of select(subject, this.#group)) {
      if (!permits("put", this.#tuple, subject, object)) continue;
      deliver(this.#tuple, subject, object);
      receivers.push(object);
    }
    const saved = allSaved(receivers);
    if (!network?.peers.size) pending.resolve(receivers.length, saved);
    else {
      pending.commit();
      Promise.all([putToGroup([...network.peers.values()], pending, this.#tuple, this.#group), saved]).then(
        ([count]) => pending.resolve(receivers.length + count),
        (error: unknown) => pending.reject(error),
      );
    }
    return true;
  }

  describe(sight?: Sight): string {
    return describePut(this.#tuple, this.#group, sight);
  }
}
