import { type Cancel, checkFunction, nonNegative } from "#base";
import { expose, formatTuple, type Pattern, type Tuple } from "#knowledge";
import type { TupleFilter } from "../model/action-scope.ts";
import { captureContext } from "../model/async-context.ts";
import type { Found, Lent } from "../model/effect.ts";
import { LeaseLostError } from "../model/errors.ts";
import type { Peers, RemoteRead } from "../model/peers.ts";
import type { Target } from "../model/waiter.ts";
import type { Pending } from "./pending.ts";
import { Read } from "./read.ts";

export interface Loan {
  /** Aborted once the tuple has gone back: the work has thrown, the lease is lost, or the `take` is cancelled or stopped. */
  readonly signal: AbortSignal;
  /** 1 the first time that the tuple is taken, and one more each time that it has come back. */
  readonly attempt: number;
}

export type Work<T, Result> = (tuple: T, loan: Loan) => Result | PromiseLike<Result>;

/** A `get` on loan: the tuple is gone for good only once the work on it has succeeded. */
export class Take extends Read {
  readonly #work: Work<Tuple, unknown>;
  readonly #lease: number;
  readonly #context = captureContext();
  #listening = false;
  #loan: Lent | undefined;
  #cancelLease: Cancel | undefined;
  #controller: AbortController | undefined;

  constructor(
    pending: Pending,
    pattern: Pattern,
    target: Target | undefined,
    work: unknown,
    lease: unknown = Infinity,
  ) {
    super(pending, "get", pattern, target);
    checkFunction(work, "the work of a take");
    this.#work = work as Work<Tuple, unknown>;
    this.#lease = nonNegative(lease, "lease");
  }

  protected override request(peers: Peers, target: Target): RemoteRead {
    return peers.read(this, target, this.#lease);
  }

  override get undecided(): boolean {
    return !this.subject.core.draining && super.undecided;
  }

  override attempt(): boolean {
    return !this.subject.core.draining && super.attempt();
  }

  override listen(): void {
    this.#listening = !this.subject.core.draining;
    if (this.#listening) super.listen();
  }

  override unlisten(): void {
    if (this.#listening) super.unlisten();
    this.#listening = false;
  }

  override askPeers(): void {
    if (this.#listening) super.askPeers();
  }

  override drain(): boolean {
    this.unlisten();
    this.subject.core.room.leave(this);
    return !this.pending.waiting;
  }

  override serve(found: Found): void {
    this.pending.choose(this);
    const loan = found.lend();
    this.#loan = loan;
    this.subject.core.tracer?.received(this.pending, loan.tuple);
    if (loan.lapsed) {
      this.pending.cancel(new LeaseLostError(`the loan lapsed before ${this.pending.describe()} could begin`));
      return;
    }
    if (this.#lease < Infinity) this.#countLease(loan);
    loan.saving?.catch((error: unknown) => this.pending.interrupt(error));
    void this.#perform(loan);
  }

  override abandon(reason: unknown): void {
    this.#return();
    this.subject.core.defer(() => this.#context.runInAsyncScope(() => this.#aborter.abort(reason)));
  }

  override describe(visible?: TupleFilter): string {
    if (this.#loan === undefined) return this.phrase("take");
    // Whether a reader may see the tuple is for its holder to say, and that may be in another runtime.
    return visible === undefined ? `the work on ${formatTuple(this.#loan.tuple)}` : this.phrase("the work of take");
  }

  get #aborter(): AbortController {
    this.#controller ??= new AbortController();
    return this.#controller;
  }

  /** Where the holder counts too, this count ends first, so that the work is aborted before the tuple is lent again. */
  #countLease({ since }: Lent): void {
    const { clock } = this.subject.core;
    const expire = (): void =>
      this.pending.cancel(new LeaseLostError(`${this.pending.describe()} outlasted its lease of ${this.#lease} ms`));
    this.#cancelLease = clock.at((since ?? clock.now()) + this.#lease, expire, since !== undefined, this.pending.scope);
  }

  async #perform(lent: Lent): Promise<void> {
    const { pending, label } = this;
    const { core } = this.subject;
    const tuple = expose(lent.tuple);
    const signalOf = (): AbortSignal => this.#aborter.signal;
    try {
      await core.clock.pace(pending.scope);
      if (pending.over) return;
      const work = async (loan: Loan): Promise<unknown> => this.#context.runInAsyncScope(() => this.#work(tuple, loan));
      const result = await work({
        get signal() {
          return signalOf();
        },
        attempt: lent.attempt,
      }).finally(() => core.guard(this.subject.id, "the work of a take"));
      if (pending.over) return;
      this.#cancelLease?.();
      this.#loan = undefined;
      pending.ignoreSignal();
      const finishing = lent.commit();
      if (finishing !== undefined) await finishing;
      pending.resolve(label === undefined ? result : { branch: label, tuple, result });
    } catch (error) {
      core.step(() => {
        if (this.#loan !== undefined) this.abandon(error);
        pending.reject(error);
      });
    }
  }

  #return(): void {
    const loan = this.#loan;
    this.#loan = undefined;
    this.#cancelLease?.();
    loan?.giveBack();
  }
}
