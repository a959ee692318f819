import type { Conditions } from "#sim";
import type { FailedRun, NamedRun } from "./named-runs.ts";
import type { Soundness } from "./soundness.ts";
import type { CurvePoint } from "./statistics/curve.ts";
import type { Estimate } from "./statistics/proportion.ts";
import type { Verdict } from "./statistics/sequential-test.ts";

export interface MissedRun extends NamedRun {
  /** When it broke the invariant, or else the deadline. */
  readonly time: number;
}

export interface CheckResult extends Estimate, Conditions, Soundness {
  /** For a scenario without goals, the names of its invariants. */
  readonly goal: string;
  readonly invariant: boolean;
  readonly seed: number;
  readonly until: number;
  /** All of the scenario's parameters. */
  readonly params: object;
  readonly epsilon: number;
  /** The probability with which the interval, or the verdict, may be wrong. */
  readonly errorProbability: number;
  readonly atLeast: number | null;
  /** Null without `atLeast`. A run that throws, or the signal, leaves the test undecided. */
  readonly verdict: Verdict | null;
  /** Whether the signal ended the check early. */
  readonly interrupted: boolean;
  /** The sum of `met`, `missed` and `threw`. */
  readonly runs: number;
  readonly met: number;
  readonly missed: number;
  readonly threw: number;
  /** The estimate for each earlier deadline: a step function with a point at 0, at each change, and at `until`. */
  readonly curve: readonly CurvePoint[];
  /** The first 1,000 runs that missed. */
  readonly misses: readonly MissedRun[];
  /** The first 1,000 runs that threw. */
  readonly failures: readonly FailedRun[];
}
