import type { Cancel } from "#base";
import type { Ensemble } from "../ensemble/ensemble.ts";
import type { Member } from "../ensemble/member.ts";
import type { WireHolder } from "./messages.ts";
import { encodeParty } from "./wire.ts";

/** The addresses under which peers know this runtime's components. Only a durable one keeps its address across lives. */
export class Directory {
  readonly #ensemble: Ensemble;
  readonly #prefix: string;
  readonly #published = new Map<string, Member>();
  readonly #sleepers = new Map<string, Set<() => void>>();
  #expecting = true;

  constructor(ensemble: Ensemble, life: string) {
    this.#ensemble = ensemble;
    this.#prefix = life.slice(0, 8);
  }

  readonly describe = (member: Member): WireHolder => ({
    address: this.#addressOf(member),
    party: encodeParty(member),
  });

  /** As `describe`, for a peer that will put to the address. */
  publish(member: Member): WireHolder {
    const holder = this.describe(member);
    this.#published.set(holder.address, member);
    return holder;
  }

  /** The address that peers must be told is gone, if any of them may know it. */
  withdraw(member: Member): string | undefined {
    const address = this.#addressOf(member);
    return this.#published.delete(address) ? address : undefined;
  }

  readonly at = (address: string): Member | undefined =>
    this.#published.get(address) ?? this.#ensemble.store?.at(address)?.member;

  /** Whether it is a durable component that the program may be about to add again, so that a put should wait for it. */
  isDormant(address: string): boolean {
    return this.#expecting && this.#ensemble.store?.at(address)?.dormant === true;
  }

  onWaking(address: string, callback: () => void): Cancel {
    const callbacks = this.#sleepers.get(address) ?? new Set();
    this.#sleepers.set(address, callbacks.add(callback));
    return () => void callbacks.delete(callback);
  }

  joined(member: Member): void {
    if (this.#sleepers.size > 0) this.#wake(this.#addressOf(member));
  }

  /** Whatever has not come back by now counts as gone. */
  stopExpecting(): void {
    this.#expecting = false;
    for (const address of this.#sleepers.keys()) this.#wake(address);
  }

  #wake(address: string): void {
    const callbacks = this.#sleepers.get(address) ?? [];
    this.#sleepers.delete(address);
    for (const callback of callbacks) callback();
  }

  #addressOf(member: Member): string {
    return this.#ensemble.store?.of(member)?.address ?? `${this.#prefix}-${member.address}`;
  }
}
