import type { Conditions, SavedSchedule } from "#sim";
import type { VerifyFailure } from "./story/tell.ts";

export interface VerifyResult extends Omit<Conditions, "shuffle"> {
  /** `proved` if every schedule was covered, `passed` if some were not and none failed, and otherwise `failed`. */
  readonly verdict: "proved" | "passed" | "failed";
  /** How many were run. Each of the search's stands for all that differ from it only in steps that commute. */
  readonly schedules: number;
  /** How many of them were drawn at random. */
  readonly sampled: number;
  /** Further random schedules that were run after a proof, in case agents share state that the search cannot see. */
  readonly spotChecks: number;
  readonly failure: VerifyFailure | null;
  /** The failing schedule, for the option `schedule` of `runScenario`. */
  readonly schedule: SavedSchedule | null;
  /** What was looked for, besides a throw. */
  readonly invariants: readonly string[];
  readonly goal: string | null;
  /** What a verdict of `proved` or `passed` rests on. */
  readonly assumptions: readonly string[];
  /** Why the verdict is `passed` and not `proved`. */
  readonly cutOff: readonly string[];
  readonly notes: readonly string[];
  /** Whether the signal ended it early. */
  readonly interrupted: boolean;
  readonly seed: number;
  readonly until: number;
  /** All of the scenario's parameters. */
  readonly params: object;
  readonly crashes: number;
  readonly partitions: number;
}
