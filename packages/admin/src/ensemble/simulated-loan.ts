import { LeaseLostError, type Tuple } from "scel";
import { HeldLoan, type LoanTerms, type LocalRead, RAN_OUT, type TimingOptions, toTiming } from "#agents";
import { messageOf } from "#base";
import type { Borrowed } from "./world.ts";

/** The admin's loan from a simulated runtime. Its lease is real time, since the client's work is. */
export class SimulatedLoan implements Borrowed {
  readonly tuple: Tuple;
  readonly attempt: number;
  readonly fence: number;
  readonly #loan: HeldLoan;
  readonly #lost = new AbortController();
  readonly #timer: NodeJS.Timeout;

  constructor(read: LocalRead, { lease, retry }: LoanTerms) {
    const loan = HeldLoan.toTakerHere(read, retry);
    this.#loan = loan;
    this.tuple = loan.tuple;
    this.attempt = loan.attempt;
    this.fence = loan.fence;
    this.#timer = setTimeout(() => {
      this.giveBack(RAN_OUT);
      this.#lost.abort(new LeaseLostError(`the work outlasted its lease of ${lease} ms`));
    }, lease);
  }

  get signal(): AbortSignal {
    return this.#lost.signal;
  }

  async finish(puts: readonly Tuple[], times: TimingOptions): Promise<void> {
    const { core } = this.#loan.holder;
    clearTimeout(this.#timer);
    if (core.closing !== undefined) throw new LeaseLostError("the holder's runtime has stopped");
    await core.step(() => {
      try {
        return this.#loan.finish(puts.map((tuple) => ({ tuple, timing: toTiming(core.clock, times) })));
      } catch (error) {
        this.#loan.giveBack(messageOf(error));
        throw error;
      }
    });
  }

  giveBack(reason: string): void {
    clearTimeout(this.#timer);
    this.#loan.holder.core.step(() => this.#loan.giveBack(reason));
  }
}
