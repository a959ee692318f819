import { abortAll, addresses, Batch, type LocalRead, type Member, type Party, PostponedRead, select } from "#agents";
import { LimitError } from "#base";
import type { Stored } from "#knowledge";
import type { AnswerOf, RequestOf } from "../messages.ts";
import { PeerDemand } from "./peer-demand.ts";
import type { Service } from "./service.ts";

/** An arrival that has not been sent. A `LocalRead` is reserved already, and waits only for its turn. */
interface Unsent {
  readonly offer: AnswerOf<"offer">;
  readonly read: LocalRead | PostponedRead;
}

/**
 * The holder's side of a peer's `watch`. An arrival is reserved when it is sent. It is aborted if the watcher declines
 * it, and committed once the watcher has acknowledged it without doing so. It is committed at once if there is no
 * charge to refund, and no reason to expect that the watcher declines it.
 */
export class PeerWatch extends PeerDemand {
  #sent = 0;
  /** Whether the watcher has said that it may decline arrivals, or has declined one. */
  #declines: boolean;
  /** By their numbers, which count the arrivals that were sent from 1. */
  readonly #unconfirmed = new Map<number, LocalRead>();
  /** In the order of their arrival. The first waits for the outcome of those that were sent. */
  readonly #unsent: Unsent[] = [];

  constructor(service: Service, request: RequestOf<"want">, subject: Party) {
    super(service, request, subject, "qry");
    this.#declines = request.declines === true;
  }

  start(): void {
    this.listen(this.service.core.room.watching);
  }

  /** By name, it follows the eldest namesake in reach. */
  addresses(object: Member): boolean {
    const { subject, target } = this;
    return typeof target === "string" ? select(subject, target)[0] === object : addresses(subject, target, object);
  }

  readyAt(): boolean {
    return false;
  }

  retry(): void {}

  skips(holder: Member, item: Stored): boolean {
    const read = this.#unconfirmed.size > 0 ? PostponedRead.ifProvisional(this, holder, item) : undefined;
    if (read !== undefined) this.#enqueue({ offer: this.offerOf([{ holder, tuple: item.tuple }]), read });
    return read !== undefined;
  }

  serve(read: LocalRead): void {
    const offer = this.offerOf([read]);
    read.reserve();
    if (this.#unsent.length === 0) this.#send(offer, read);
    else this.#enqueue({ offer, read });
  }

  update(subject: Party): void {
    this.replaceSubject(subject);
    this.start();
  }

  accept({ declined = 0 }: RequestOf<"accept">): void {
    this.#declines = true;
    this.#conclude(declined, false);
  }

  /** The watcher has stopped after so many arrivals, and never sees the later ones. */
  declineAfter(seen: number): void {
    const unseen = [...this.#unconfirmed].filter(([number]) => number > seen);
    for (const [number] of unseen) this.#unconfirmed.delete(number);
    abortAll(unseen.map(([, read]) => read));
  }

  /** The watcher may have seen whatever was sent and not declined. */
  override cancel(): void {
    super.cancel();
    abortAll(this.#unsent.splice(0).flatMap(({ read }) => (read instanceof PostponedRead ? [] : [read])));
    const batch = new Batch();
    for (const read of this.#unconfirmed.values()) batch.commit(read);
    this.#unconfirmed.clear();
  }

  #send(offer: AnswerOf<"offer">, read: LocalRead): void {
    const { service } = this;
    const number = this.#sent + 1;
    const awaitsAck = this.#declines || read.holder.policy?.next !== undefined;
    const acked = awaitsAck ? () => service.core.step(() => this.#conclude(number, true)) : undefined;
    if (!this.listening || !service.answerIfRoom(offer, undefined, acked)) {
      this.stopListening();
      read.abort();
      return;
    }
    this.#sent = number;
    if (awaitsAck) this.#unconfirmed.set(number, read);
    else new Batch().commit(read);
  }

  #enqueue(arrival: Unsent): void {
    const { openActions } = this.service.core.limits;
    if (this.#unsent.push(arrival) <= openActions) return;
    const message = `more than ${openActions} arrivals wait for a watcher's answers (limits.openActions)`;
    this.stopListening();
    this.service.failOpen(this.op, new LimitError(message));
  }

  #conclude(number: number, seen: boolean): void {
    const read = this.#unconfirmed.get(number);
    if (read === undefined) return;
    this.#unconfirmed.delete(number);
    if (seen) new Batch().commit(read);
    else read.abort();
    this.#sendDecided();
  }

  #sendDecided(): void {
    let done = 0;
    for (const { offer, read } of this.#unsent) {
      if (read instanceof PostponedRead && this.#unconfirmed.size > 0 && read.provisional) break;
      const permitted = read instanceof PostponedRead ? read.prepare() : read;
      if (permitted !== read) permitted?.reserve();
      if (permitted !== undefined) this.#send(offer, permitted);
      done++;
    }
    if (done > 0) this.#unsent.splice(0, done);
  }
}
