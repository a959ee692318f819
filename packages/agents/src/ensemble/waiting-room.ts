import { AgeQueue, MultiMap, type Stored } from "#knowledge";
import { isFor } from "../actions/authorise.ts";
import { Board } from "./board.ts";
import { Member } from "./member.ts";
import type { Party } from "./party.ts";
import type { Demand, Waiter } from "./waiter.ts";

/**
 * Everything that waits. It behaves as if every waiter were retried after every change, longest waiter first; the
 * indexes only leave out those for which the change cannot matter.
 */
export class WaitingRoom {
  readonly waiting = new Board("waiting");
  readonly watching = new Board("watching");
  /** Puts that wait for a component with their name. */
  readonly senders = new MultiMap<string, Waiter>();
  readonly #woken = new AgeQueue<Waiter>();
  #holding = false;

  /** Serves nobody until the next `drain`, so that waiters see several changes as one. */
  hold(): void {
    this.#holding = true;
  }

  /** From now on, the waiter hears of changes to its subject's attributes, position and neighbours. */
  enter(waiter: Waiter): void {
    const { subject } = waiter;
    subject.outward ??= new Set();
    subject.outward.add(waiter);
  }

  leave(waiter: Waiter): void {
    const { subject, refusedAt } = waiter;
    subject.outward?.delete(waiter);
    if (waiter.woken) this.#woken.remove(waiter);
    waiter.woken = false;
    if (refusedAt === undefined) return;
    for (const party of [subject, ...refusedAt]) party.refused?.delete(waiter);
    waiter.refusedAt = undefined;
  }

  /** Shows a new tuple to those who watch for it. */
  announce(holder: Member, item: Stored): void {
    const board = this.watching;
    for (let next = board.next(holder, item.tuple, -1); next; next = board.next(holder, item.tuple, next.age)) {
      if (next.addresses(holder) && isFor(next, holder, item)) next.serve(holder, item);
    }
  }

  /** Offers a tuple that has become available to those who wait for it, until one removes it. */
  offer(holder: Member, item: Stored): void {
    const board = this.waiting;
    for (let next = board.next(holder, item.tuple, -1); next; next = board.next(holder, item.tuple, next.age)) {
      // Unless something else has changed too, nobody could proceed before, and so this tuple is all there is to have.
      if (this.#holding || this.#woken.size > 0) this.wake(next);
      else if (next.addresses(holder) && isFor(next, holder, item)) {
        next.serve(holder, item);
        if (next.action === "get") return;
      }
    }
  }

  joined(member: Member): void {
    for (const sender of this.senders.get(member.id)) this.wake(sender);
    this.#revisit(member);
  }

  attributeChanged(member: Member, name: string): void {
    this.subjectChanged(member, name);
    if (member.visible && this.waiting.reads(name)) this.#revisit(member);
  }

  /** An attribute has changed that may matter to the party's own actions. */
  subjectChanged(party: Party, name: string): void {
    if (party.outward !== undefined) for (const waiter of party.outward) if (waiter.reads(name)) this.wake(waiter);
    this.reconsider(party);
  }

  /** Gives another try to whatever a policy has refused with this party on either side. */
  reconsider(party: Party): void {
    party.revision++;
    if (party.refused !== undefined) for (const waiter of party.refused) this.wake(waiter);
  }

  /** Makes `reconsider` of either side wake a waiter that was refused at an object. False if it does already. */
  retryOnChange(waiter: Waiter, object: Party): boolean {
    if (waiter.refusedAt?.has(object)) return false;
    waiter.refusedAt = (waiter.refusedAt ?? new Set<Party>()).add(object);
    for (const party of [waiter.subject, object]) party.refused = (party.refused ?? new Set()).add(waiter);
    return true;
  }

  /** The party may have new neighbours. */
  met(member: Party, others: Iterable<Party>): void {
    for (const waiter of member.outward ?? []) this.wake(waiter);
    if (!(member instanceof Member)) return;
    for (const { outward } of others) {
      if (outward !== undefined) for (const waiter of outward) if (waiter.readyAt(member)) this.wake(waiter);
    }
  }

  wake(waiter: Waiter): void {
    if (waiter.woken) return;
    waiter.woken = true;
    this.#woken.add(waiter);
  }

  /** Retries the woken, and those whom they wake in turn. */
  drain(): void {
    this.#holding = false;
    for (let waiter = this.#woken.oldest; waiter !== undefined; waiter = this.#woken.oldest) {
      this.#woken.remove(waiter);
      waiter.woken = false;
      waiter.retry();
    }
  }

  /** Wakes the demands that the member's tuples can now serve, going through whichever of the two there are fewer of. */
  #revisit(holder: Member): void {
    const { repository } = holder;
    if (repository.size === 0) return;
    const consider = (demand: Demand): void => {
      if (!demand.woken && demand.readyAt(holder)) this.wake(demand);
    };
    for (const table of this.waiting.tablesFor(holder)) {
      if (table.size <= repository.size) {
        table.all().forEach(consider);
        continue;
      }
      for (const { tuple } of repository.all()) {
        for (let next = table.next(tuple, -1); next; next = table.next(tuple, next.age)) consider(next);
      }
    }
  }
}
