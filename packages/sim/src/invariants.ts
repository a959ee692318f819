import { describe } from "#base";
import { blame, readMetric, type Sample, strict } from "./sampler.ts";
import type { Metrics, Scenario } from "./scenario.ts";
import type { StepTracer } from "./schedule/director.ts";

/** The invariant that ended a run. */
export interface Broken {
  readonly invariant: string;
  readonly time: number;
}

/** Judges a scenario's invariants. That happens at every step, so it measures only the metrics that they read. */
export class Invariants {
  readonly #invariants: readonly [string, (metrics: Sample["metrics"]) => boolean][];
  readonly #metrics: Sample["metrics"];
  readonly #tracer: StepTracer | undefined;
  #judgements = 0;
  #time = 0;
  #judging = false;

  constructor(invariants: NonNullable<Scenario["invariants"]>, metrics: Metrics, tracer: StepTracer | undefined) {
    this.#invariants = Object.entries(invariants);
    this.#tracer = tracer;
    const lazy = {};
    for (const [name, measure] of Object.entries(metrics)) {
      let value: number | undefined;
      let measuredIn = 0;
      const get = (): number | undefined => {
        if (measuredIn === this.#judgements) return value;
        value = readMetric(name, measure, this.#time);
        measuredIn = this.#judgements;
        tracer?.measured(value);
        return value;
      };
      Object.defineProperty(lazy, name, { enumerable: true, get });
    }
    this.#metrics = strict(lazy);
  }

  /** The name of the first that does not hold. A metric that acts does not start another judgement. */
  firstBroken(time: number): string | undefined {
    if (this.#judging) return undefined;
    this.#judgements++;
    this.#time = time;
    this.#judging = true;
    this.#tracer?.judging(true);
    try {
      for (const [name, invariant] of this.#invariants) if (!this.#holds(name, invariant)) return name;
      return undefined;
    } finally {
      this.#judging = false;
      this.#tracer?.judging(false);
    }
  }

  #holds(name: string, invariant: (metrics: Sample["metrics"]) => unknown): boolean {
    try {
      const verdict = invariant(this.#metrics);
      // A promise would always hold, and a forgotten return would never.
      if (typeof verdict === "boolean") return verdict;
      throw new TypeError(`it must return true or false, not ${describe(verdict)}`);
    } catch (error) {
      return blame(`invariant "${name}" at ${this.#time} ms`, error);
    }
  }
}
