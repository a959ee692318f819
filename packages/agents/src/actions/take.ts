import { checkFunction, expose, formatTuple, nonNegative, type Pattern, type Stored, type Tuple } from "#knowledge";
import type { Cancel } from "#ports";
import { giveBack, lend } from "../component/knowledge.ts";
import type { Member } from "../ensemble/member.ts";
import type { Target } from "../ensemble/waiter.ts";
import { LeaseLostError } from "../errors.ts";
import { enact } from "./authorise.ts";
import type { Pending } from "./pending.ts";
import { Read } from "./read.ts";
import type { Holding } from "./route.ts";

export interface Loan {
  /** Aborted once the tuple has gone back: the lease is lost, or the `take` is cancelled or stopped. */
  readonly signal: AbortSignal;
  /** 1 the first time that the tuple is taken, and one more each time that it has come back. */
  readonly attempt: number;
}

export type Work<T, Result> = (tuple: T, loan: Loan) => Result | PromiseLike<Result>;

/** A `get` on loan: the tuple is gone for good only once the work on it has succeeded. */
export class Take extends Read {
  readonly #work: Work<Tuple, unknown>;
  readonly #lease: number;
  #loan: Holding | undefined;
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

  override serve(holder: Member, item: Stored): void {
    const { ensemble } = this.subject;
    this.pending.choose(this);
    enact("get", item.tuple, this.subject, holder);
    lend(holder, item);
    this.#loan = { holder, item };
    if (this.#lease < Infinity) {
      this.#cancelLease = ensemble.clock.at(ensemble.clock.now() + this.#lease, () =>
        this.pending.interrupt(
          new LeaseLostError(`${this.pending.describe()} outlasted its lease of ${this.#lease} ms`),
        ),
      );
    }
    void this.#perform(holder, item);
  }

  override abandon(reason: unknown): void {
    this.#return();
    this.subject.ensemble.defer(() => this.#aborter.abort(reason));
  }

  override describe(): string {
    return this.#loan === undefined ? this.phrase("take") : `the work on ${formatTuple(this.#loan.item.tuple)}`;
  }

  get #aborter(): AbortController {
    this.#controller ??= new AbortController();
    return this.#controller;
  }

  async #perform(holder: Member, item: Stored): Promise<void> {
    const { pending, label } = this;
    const { ensemble } = this.subject;
    const tuple = expose(item.tuple);
    const signalOf = (): AbortSignal => this.#aborter.signal;
    try {
      await ensemble.clock.pace();
      if (pending.over) return;
      const work = async (loan: Loan): Promise<unknown> => this.#work(tuple, loan);
      const result = await work({
        get signal() {
          return signalOf();
        },
        attempt: item.returns + 1,
      }).finally(() => ensemble.guard(this.subject.id, "the work of a take"));
      if (pending.over) return;
      this.#cancelLease?.();
      holder.repository.commit(item);
      this.#loan = undefined;
      pending.resolve(label === undefined ? result : { branch: label, tuple, result }, holder.repository.saved?.());
    } catch (error) {
      this.#return();
      pending.reject(error);
    }
    ensemble.settle();
  }

  #return(): void {
    const loan = this.#loan;
    this.#loan = undefined;
    this.#cancelLease?.();
    if (loan !== undefined) giveBack(loan.holder, loan.item);
  }
}
