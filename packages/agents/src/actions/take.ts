import type { Cancel } from "#base";
import { checkFunction, nonNegative } from "#base";
import { expose, formatTuple, type Pattern, type Stored, type Tuple } from "#knowledge";
import { giveBack, lend } from "../component/knowledge.ts";
import type { Member } from "../ensemble/member.ts";
import type { Target } from "../ensemble/waiter.ts";
import { LeaseLostError } from "../errors.ts";
import type { Ask, Offered } from "../network/asking/ask.ts";
import type { Terms } from "../network/asking/remote-read.ts";
import { enact } from "./authorise.ts";
import type { Sight } from "./branch.ts";
import { moveOn } from "./move-on.ts";
import type { Pending } from "./pending.ts";
import { Read } from "./read.ts";

export interface Loan {
  /** Aborted once the tuple has gone back: the lease is lost, or the `take` is cancelled or stopped. */
  readonly signal: AbortSignal;
  /** 1 the first time that the tuple is taken, and one more each time that it has come back. */
  readonly attempt: number;
}

export type Work<T, Result> = (tuple: T, loan: Loan) => Result | PromiseLike<Result>;

/** A tuple on loan, from a member here or from another runtime. */
interface Lent {
  readonly tuple: Tuple;
  readonly attempt: number;
  /** Removes it for good. It rejects if the loan had ended. */
  finish(): Promise<void> | undefined;
  giveBack(): void;
}

/** A `get` on loan: the tuple is gone for good only once the work on it has succeeded. */
export class Take extends Read {
  readonly #work: Work<Tuple, unknown>;
  readonly #lease: number;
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

  protected override get terms(): Terms {
    return { ...super.terms, mode: "loan", lease: this.#lease < Infinity ? this.#lease : undefined };
  }

  override serve(holder: Member, item: Stored): void {
    const { repository } = holder;
    this.pending.choose(this);
    enact("get", item.tuple, this.subject, holder);
    lend(holder, item);
    this.#begin({
      tuple: item.tuple,
      attempt: item.returns + 1,
      finish() {
        repository.commit(item);
        return repository.saved?.();
      },
      giveBack: () => giveBack(holder, item),
    });
  }

  override receive({ holder, tuple }: Offered, ask: Ask): void {
    this.pending.choose(this);
    moveOn("get", tuple, this.subject, holder);
    ask.borrow();
    this.#begin({ tuple, attempt: ask.attempt, finish: () => ask.finish(), giveBack: () => ask.abandon() });
  }

  #begin(loan: Lent): void {
    const { ensemble } = this.subject;
    this.#loan = loan;
    if (this.#lease < Infinity) {
      this.#cancelLease = ensemble.clock.at(ensemble.clock.now() + this.#lease, () =>
        this.pending.interrupt(
          new LeaseLostError(`${this.pending.describe()} outlasted its lease of ${this.#lease} ms`),
        ),
      );
    }
    void this.#perform(loan);
  }

  override abandon(reason: unknown): void {
    this.#return();
    this.subject.ensemble.defer(() => this.#aborter.abort(reason));
  }

  override describe(sight?: Sight): string {
    if (this.#loan === undefined) return this.phrase("take");
    // Whether a reader may see the tuple is for its holder to say, and that may be in another runtime.
    return sight === undefined ? `the work on ${formatTuple(this.#loan.tuple)}` : this.phrase("the work of take");
  }

  get #aborter(): AbortController {
    this.#controller ??= new AbortController();
    return this.#controller;
  }

  async #perform(lent: Lent): Promise<void> {
    const { pending, label } = this;
    const { ensemble } = this.subject;
    const tuple = expose(lent.tuple);
    const signalOf = (): AbortSignal => this.#aborter.signal;
    try {
      await ensemble.clock.pace();
      if (pending.over) return;
      const work = async (loan: Loan): Promise<unknown> => this.#work(tuple, loan);
      const result = await work({
        get signal() {
          return signalOf();
        },
        attempt: lent.attempt,
      }).finally(() => ensemble.guard(this.subject.id, "the work of a take"));
      if (pending.over) return;
      this.#cancelLease?.();
      this.#loan = undefined;
      pending.ignoreSignal();
      const finishing = lent.finish();
      if (finishing !== undefined) await finishing;
      pending.resolve(label === undefined ? result : { branch: label, tuple, result });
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
    loan?.giveBack();
  }
}
