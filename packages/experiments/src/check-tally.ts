import type { MissedRun } from "./check-result.ts";
import { addIfRoom, type FailedRun } from "./named-runs.ts";
import type { Job, Outcome } from "./running/job.ts";
import { Curve } from "./statistics/curve.ts";
import type { Counts } from "./statistics/proportion.ts";

/** A row of a check's CSV. `time` is when the run was decided. */
type CheckedRun = {
  readonly run: number;
  readonly seed: number;
  readonly outcome: "met" | "missed" | "threw";
  readonly time: number | null;
  readonly failure: string | null;
};

/** What the runs of a check add up to. */
export class CheckTally implements Counts {
  runs = 0;
  met = 0;
  threw = 0;
  readonly misses: MissedRun[] = [];
  readonly failures: FailedRun[] = [];
  readonly curve: Curve;
  readonly #watch: NonNullable<Job["watch"]>;
  readonly #until: number;

  constructor(watch: NonNullable<Job["watch"]>, until: number) {
    this.curve = new Curve(watch.invariant, until);
    this.#watch = watch;
    this.#until = until;
  }

  add(seed: number, outcome: Outcome): CheckedRun {
    const run = this.runs++;
    if (outcome.kind === "threw") {
      this.threw++;
      addIfRoom(this.failures, { run, seed, error: outcome.error });
      return { run, seed, outcome: "threw", time: null, failure: outcome.error };
    }
    const { invariant, goal } = this.#watch;
    const { broken } = outcome;
    // A run that breaks an invariant has missed, whatever it met before.
    const decidedAt = (broken && !invariant ? null : outcome.goals[goal]) ?? (invariant ? broken?.time : null) ?? null;
    const met = (decidedAt === null) === invariant;
    const time = decidedAt ?? broken?.time ?? this.#until;
    if (decidedAt !== null) this.curve.add(decidedAt);
    if (met) this.met++;
    else addIfRoom(this.misses, { run, seed, time });
    return { run, seed, outcome: met ? "met" : "missed", time, failure: null };
  }
}
