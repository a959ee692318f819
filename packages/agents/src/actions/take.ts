import { type Cancel, checkFunction, messageOf } from "#base";
import { expose, formatTuple, type Pattern, type Tuple } from "#knowledge";
import { HeldLoan, RAN_OUT } from "../effects/index.ts";
import type { TupleFilter } from "../model/action-scope.ts";
import { captureContext } from "../model/async-context.ts";
import type { TimedAction } from "../model/durations.ts";
import type { FoundElsewhere, Lent, LocalRead, Saved, StagedPut } from "../model/effect.ts";
import { DeniedError, LeaseLostError } from "../model/errors.ts";
import type { LoanTerms, Peers, RemoteRead } from "../model/peers.ts";
import type { Intent } from "../model/tracer.ts";
import type { Target } from "../model/waiter.ts";
import { type Loan, Staging, toTerms, type Work } from "./loan.ts";
import type { TakeOptions } from "./options.ts";
import { pauseFor } from "./pause.ts";
import type { Pending } from "./pending.ts";
import { Read } from "./read.ts";

function reasonOf(error: unknown): string {
  return error instanceof LeaseLostError ? RAN_OUT : messageOf(error);
}

/** A `get` on loan: the tuple is gone for good only once the work on it has succeeded. */
export class Take extends Read {
  readonly #work: Work<Tuple, unknown>;
  readonly #terms: LoanTerms;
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
    options: Pick<TakeOptions, "lease" | "retry"> = {},
  ) {
    super(pending, "get", pattern, target);
    checkFunction(work, "the work of a take");
    this.#work = work as Work<Tuple, unknown>;
    this.#terms = toTerms(options);
  }

  override get intent(): Intent {
    return { kind: "take", pattern: this.pattern, target: this.target };
  }

  protected override get timedAs(): TimedAction {
    return "take";
  }

  protected override request(peers: Peers, target: Target): RemoteRead {
    return peers.read(this, target, this.#terms);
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

  override serve(found: LocalRead | FoundElsewhere): void {
    this.chooseFor(found);
    const loan: Lent = "borrow" in found ? found.borrow() : HeldLoan.toTakerHere(found, this.#terms.retry);
    this.#loan = loan;
    this.subject.core.tracer?.received(this.pending, loan.tuple);
    if (loan.lapsed) {
      this.pending.cancel(new LeaseLostError(`the loan lapsed before ${this.pending.describe()} could begin`));
      return;
    }
    if (this.#terms.lease < Infinity) this.#countLease(loan);
    loan.saving?.catch((error: unknown) => this.pending.interrupt(error));
    void this.#perform(loan);
  }

  override abandon(reason: unknown): void {
    this.#return(reason);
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
    const { lease } = this.#terms;
    const expire = (): void =>
      this.pending.cancel(new LeaseLostError(`${this.pending.describe()} outlasted its lease of ${lease} ms`));
    this.#cancelLease = clock.at((since ?? clock.now()) + lease, expire, since !== undefined, this.pending.scope);
  }

  async #perform(lent: Lent): Promise<void> {
    const { pending, label } = this;
    const { core } = this.subject;
    const tuple = expose(lent.tuple);
    const staging = new Staging(core, lent);
    try {
      // Work that kills its process must find on disk that it was attempted.
      const saving = this.#terms.retry && lent.saving;
      this.stopTiming?.(saving);
      if (saving !== undefined) await saving;
      await pauseFor(pending.scope, undefined);
      if (pending.over) return;
      const work = async (loan: Loan): Promise<unknown> => this.#context.runInAsyncScope(() => this.#work(tuple, loan));
      const result = await work(staging.loanWith(() => this.#aborter.signal)).finally(() =>
        core.guard(this.subject.id, "the work of a take"),
      );
      const puts = staging.close();
      if (pending.over) return;
      this.startTiming("finish");
      const finishing = core.step(() => this.#finish(lent, puts));
      if (finishing !== undefined) await finishing;
      pending.resolve(label === undefined ? result : { branch: label, tuple, result });
    } catch (error) {
      staging.close();
      core.step(() => {
        if (this.#loan !== undefined || error instanceof DeniedError) this.abandon(error);
        pending.reject(error);
      });
    }
  }

  #finish(lent: Lent, puts: readonly StagedPut[]): Saved {
    const saved = lent.finish(puts);
    this.#cancelLease?.();
    this.#loan = undefined;
    this.pending.ignoreSignal();
    return saved;
  }

  #return(error: unknown): void {
    const loan = this.#loan;
    this.#loan = undefined;
    this.#cancelLease?.();
    loan?.giveBack(reasonOf(error));
  }
}
