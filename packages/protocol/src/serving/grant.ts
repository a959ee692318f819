import { abortAll, Batch, type LocalRead, type Saved, savedAt } from "#agents";
import type { Cancel } from "#base";
import { emitDoubt } from "../doubt.ts";
import type { Memory } from "../store.ts";
import type { OpenRequest, Service } from "./service.ts";

interface GrantTerms {
  readonly action: "get" | "qry";
  /** Whether it is for a `take`. */
  readonly loan: boolean;
  readonly lease: number | undefined;
}

/**
 * Tuples that a peer has been granted or lent. Their reads stay reserved until the peer says what has become of them.
 */
export class Grant implements OpenRequest {
  readonly holdsTuples = true;
  readonly #service: Service;
  readonly #op: number;
  /** By their places in the offer. */
  readonly #reads: ReadonlyMap<number, LocalRead>;
  readonly #terms: GrantTerms;
  /** The places that were granted. After a restart, `#reads` lacks those that were not durable. */
  readonly #pick: readonly number[];
  readonly #expires: number = Infinity;
  readonly #cancelLease: Cancel | undefined;
  /** Present while the answer that announces the grant waits for the disk. */
  #announcing: Saved;

  constructor(
    service: Service,
    op: number,
    reads: ReadonlyMap<number, LocalRead>,
    terms: GrantTerms,
    pick: readonly number[] = [...reads.keys()],
  ) {
    const { clock } = service.core;
    this.#service = service;
    this.#op = op;
    this.#reads = reads;
    this.#terms = terms;
    this.#pick = pick;
    service.open.set(op, this);
    if (!terms.loan || terms.lease === undefined) return;
    this.#expires = clock.now() + terms.lease;
    this.#cancelLease = clock.at(this.#expires, () => {
      this.cancel();
      service.answer({ type: "closed", op, ok: false }, this.#announcing);
    });
  }

  /** Opens a grant that an earlier life of this runtime made. */
  static recover(service: Service, op: number, memory: Extract<Memory, { kind: "grant" }>): Grant {
    const { pick, ages, loan, expires } = memory;
    const reads = new Map<number, LocalRead>();
    pick.forEach((index, i) => {
      const read = service.store?.claimLent(ages[i]);
      if (read !== undefined) reads.set(index, read);
    });
    const lease = expires === undefined ? undefined : Math.max(0, expires - service.core.clock.now());
    return new Grant(service, op, reads, { action: "get", loan, lease }, pick);
  }

  /**
   * Saves the grant, and only then tells the peer: a lost answer can be sent again, a tuple handed out twice cannot be
   * recalled.
   */
  announce(): void {
    this.#save();
    this.repeat();
  }

  #save(): void {
    const { store } = this.#service;
    const { action, loan } = this.#terms;
    const ages = [...this.#reads.values()].map(({ holder, item }) =>
      store?.of(holder) && !item.transient ? item.age : null,
    );
    if (action === "get" && ages.some((age) => age !== null)) {
      const expires = this.#expires < Infinity ? this.#expires : undefined;
      this.#service.remember(this.#op, { kind: "grant", pick: this.#pick, ages, loan, expires });
    }
  }

  /** Sends the grant, as the answer to an accept or to its repeat. */
  repeat(): void {
    const [first] = this.#reads.values();
    const attempt = 1 + (first?.item.returns ?? 0);
    const saved = this.#saved();
    this.#service.answer({ type: "grant", op: this.#op, pick: this.#pick, attempt }, saved);
    if (this.#cancelLease === undefined) return;
    const announced = (): void => {
      this.#announcing = undefined;
    };
    this.#announcing = saved;
    saved?.then(announced, announced);
  }

  /** The peer has begun the work on a loan, so the `get` has happened whatever comes of the work. */
  lend(): void {
    if (this.#terms.loan) for (const read of this.#reads.values()) read.lend();
  }

  /** Aborts the reads in `back`, whose tuples return to their places, and commits the others. */
  release(back: readonly number[]): void {
    const returning = new Set(back);
    const batch = new Batch();
    this.#close();
    if (back.length > 0)
      abortAll([...returning].sort((a, b) => a - b).flatMap((index) => this.#reads.get(index) ?? []));
    for (const [index, read] of this.#reads) if (!returning.has(index)) batch.commit(read);
    if (back.length > 0) this.#service.answer({ type: "closed", op: this.#op, ok: true }, this.#saved());
  }

  /** The work on a loan has succeeded. */
  finish(): void {
    const remembered = this.#close();
    const batch = new Batch();
    for (const read of this.#reads.values()) batch.commit(read);
    if (remembered) this.#service.remember(this.#op, { kind: "closed" });
    this.#service.answerLast({ type: "closed", op: this.#op, ok: true }, batch.saved);
  }

  /** Tells the taker that its loan is over, and ends the loan once the taker has heard. */
  recall(reason: string): void {
    const service = this.#service;
    const end = (): void => service.core.step(() => service.open.get(this.#op)?.cancel());
    if (this.#terms.loan) service.answer({ type: "closed", op: this.#op, ok: false, reason }, this.#saved(), end);
  }

  /** Leaves it in the store for the next life of this runtime, or cancels it if it is not there. */
  suspend(): void {
    if (this.#service.memoryOf(this.#op) === undefined) this.cancel();
    else this.#cancelLease?.();
  }

  /** Moves a loan to another service, in which it runs out at `time`, or at the end of its lease if that is sooner. */
  handOver(to: Service, time: number): void {
    if (!this.#terms.loan) return;
    const lease = Math.max(0, Math.min(time, this.#expires) - to.core.clock.now());
    this.#close();
    new Grant(to, this.#op, this.#reads, { ...this.#terms, lease }, this.#pick).#save();
  }

  /** A loan returns behind the other tuples. A plain grant is committed, since its getter may have the tuples. */
  cancel(reason?: string): void {
    const { action, loan } = this.#terms;
    const { core, peer } = this.#service;
    const batch = new Batch();
    this.#close();
    for (const read of this.#reads.values()) {
      if (loan) read.lend().giveBack();
      else batch.commit(read);
      if (!loan && action === "get" && reason !== undefined)
        emitDoubt(core, { peer, holder: read.holder.id, tuple: read.tuple, reason });
    }
  }

  #saved(): Saved {
    return savedAt(Array.from(this.#reads.values(), ({ holder }) => holder));
  }

  /** True if the grant was in the store. */
  #close(): boolean {
    this.#cancelLease?.();
    this.#service.open.delete(this.#op);
    return this.#service.forget(this.#op);
  }
}
