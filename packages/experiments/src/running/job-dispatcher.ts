import type { Job, Outcome } from "./job.ts";

/** The runs of one experiment. */
export interface Series {
  /** Infinity for a sequential test. */
  readonly length: number;
  jobAt(index: number): Job;
  /** Takes the outcomes in the order of their indices, and says whether it needs more. */
  accept(index: number, outcome: Outcome): "more" | "enough";
}

/** How far the runs may get ahead of the oldest unfinished one, which bounds the outcomes that wait in memory. */
const MOST_AHEAD = 4096;

/**
 * Hands out the jobs of a series, and gives the series their outcomes in the order of the jobs. Runs that meet their
 * goal end sooner, so taking the outcomes as they come would bias every partial result towards success.
 */
export class JobDispatcher {
  readonly #series: Series;
  readonly #early = new Map<number, Outcome>();
  readonly #over = new AbortController();
  readonly #stalled: (() => void)[] = [];
  #claimed = 0;
  #prefix = 0;
  #settle: (ending: Promise<void>) => void = () => {};
  /** Resolves once the series has enough or the dispatcher is stopped, and rejects once it has failed. */
  readonly done = new Promise<void>((resolve) => {
    this.#settle = resolve;
  });

  constructor(series: Series) {
    this.#series = series;
  }

  /** Aborted once no outcome matters any more. */
  get signal(): AbortSignal {
    return this.#over.signal;
  }

  /** Calls `start` with one unclaimed job after another, while there are any. If `start` rejects, so does `done`. */
  feed(start: (index: number, job: Job) => Promise<void>): void {
    this.#feed(start).catch(this.fail);
  }

  /** An outcome that has come before is ignored, since a borrowed run may be made twice. */
  finish(index: number, outcome: Outcome): void {
    if (index < this.#prefix || index >= this.#claimed) return;
    this.#early.set(index, outcome);
    for (let next = this.#early.get(this.#prefix); next && !this.signal.aborted; next = this.#early.get(this.#prefix)) {
      this.#early.delete(this.#prefix);
      if (this.#series.accept(this.#prefix++, next) === "enough" || this.#prefix === this.#series.length) this.stop();
    }
    for (const resume of this.#stalled.splice(0)) resume();
  }

  readonly stop = (): void => this.#end(() => Promise.resolve());

  readonly fail = (error: unknown): void => this.#end(() => Promise.reject(error));

  #end(ending: () => Promise<void>): void {
    if (this.signal.aborted) return;
    this.#settle(ending());
    this.#over.abort();
  }

  async #feed(start: (index: number, job: Job) => Promise<void>): Promise<void> {
    while (!this.signal.aborted && this.#claimed < this.#series.length) {
      if (this.#claimed - this.#prefix >= MOST_AHEAD) await new Promise<void>((resolve) => this.#stalled.push(resolve));
      else {
        const index = this.#claimed++;
        await start(index, this.#series.jobAt(index));
      }
    }
  }
}
