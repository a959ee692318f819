import {
  abortAll,
  addresses,
  Batch,
  isRefusedProvisionally,
  type LocalRead,
  type Member,
  type Party,
  prepareRead,
  select,
} from "#agents";
import { LimitError } from "#base";
import type { Stored } from "#knowledge";
import type { RequestOf } from "../messages.ts";
import { PeerDemand } from "./peer-demand.ts";
import type { Service } from "./service.ts";

interface Arrival {
  readonly holder: Member;
  readonly item: Stored;
}

/**
 * The holder's side of a peer's `watch`. If the watcher may turn arrivals down, each is reserved when it is sent, and
 * is committed or aborted when the watcher answers.
 */
export class PeerWatch extends PeerDemand {
  #confirms: boolean;
  /** Sent and not yet answered, oldest first. */
  readonly #unconfirmed: LocalRead[] = [];
  /** Arrivals that wait for those answers, since the first of them is refused only for a charge that may be refunded. */
  #postponed: Arrival[] = [];

  constructor(service: Service, request: RequestOf<"want">, subject: Party) {
    super(service, request, subject, "qry");
    this.#confirms = request.confirm === true;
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
    if (this.#unconfirmed.length === 0) return false;
    if (this.#postponed.length === 0 && !isRefusedProvisionally("qry", item.tuple, this.subject, holder)) return false;
    if (this.#hasRoom()) this.#postponed.push({ holder, item });
    return true;
  }

  serve(read: LocalRead): void {
    if (!this.#hasRoom() || !this.sendOffer([read], { confirm: this.#confirms || undefined })) return;
    if (!this.#confirms) new Batch().commit(read);
    else {
      read.reserve();
      this.#unconfirmed.push(read);
    }
  }

  update(subject: Party, { confirm = false }: RequestOf<"update">): void {
    this.#confirms ||= confirm;
    this.replaceSubject(subject);
    this.start();
  }

  /** The answer to the oldest unconfirmed arrival. An empty `pick` says that the watcher turned it down. */
  accept({ pick }: RequestOf<"accept">): void {
    const read = this.#unconfirmed.shift();
    if (pick.length === 0) read?.abort();
    else if (read !== undefined) new Batch().commit(read);
    if (this.#unconfirmed.length > 0) return;
    const postponed = this.#postponed;
    this.#postponed = [];
    for (const { holder, item } of postponed) {
      const next = prepareRead(this, holder, item);
      if (next !== undefined) this.serve(next);
    }
  }

  /** A watcher that cancels has answered all that it used. One that is gone may have used the rest too. */
  override cancel(reason?: string): void {
    super.cancel();
    const unconfirmed = this.#unconfirmed.splice(0);
    if (reason === undefined) abortAll(unconfirmed);
    else for (const read of unconfirmed) new Batch().commit(read);
  }

  /** Fails the watch if too many arrivals wait for the watcher's answers. */
  #hasRoom(): boolean {
    const { openActions } = this.service.core.limits;
    if (this.#unconfirmed.length + this.#postponed.length < openActions) return true;
    const message = `more than ${openActions} arrivals wait for the watcher to confirm them (limits.openActions)`;
    this.service.failOpen(this.op, new LimitError(message));
    return false;
  }
}
