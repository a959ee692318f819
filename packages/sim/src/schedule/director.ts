import type { Tracer } from "#agents";
import type { RandomStream } from "#base";
import type { Names } from "./names.ts";
import { type Fault, type Move, oldestOf, type Task } from "./task.ts";

/** What may become of a frame between runtimes. */
export interface FrameOdds {
  readonly least: number;
  readonly most: number;
  readonly loss: number;
  readonly duplication: number;
}

/** Decides a schedule. If it throws, the run fails with that. */
export interface Chooser {
  /** It is called once more when nothing is ready any longer. It may then place a fault, or let time pass. */
  choose(ready: readonly Task[], faults: readonly Fault[], now: number): Move | undefined;
  /**
   * The delay of each copy of a frame that arrives. `frame` names it by its link and its number there. Without this
   * method, the delays are drawn from the seed.
   */
  delaysOf?(frame: string, odds: FrameOdds): readonly number[];
}

/** Hears of all that the steps of a schedule do. */
export interface StepTracer extends Tracer {
  /** Is called before all else. */
  attach(run: { readonly names: Names; hasBodies(): boolean; hasNetwork(): boolean; now(): number }): void;
  /** A move or a chore begins. */
  runs(move: Move): void;
  /** A task that was ready will not run. */
  cancelled(task: Task): void;
  /** A number or a name was drawn from the seeded stream with this name. */
  drew(stream: string): void;
  /** The invariants begin to read their metrics, or are done. */
  judging(judging: boolean): void;
  /** An invariant has read a metric. */
  measured(value: number): void;
}

/** The most faults that a schedule may place. */
export interface FaultBounds {
  readonly crashes: number;
  readonly partitions: number;
}

/** Takes charge of a simulation's schedule, in place of `shuffle`. */
export interface Director extends FaultBounds {
  readonly chooser: Chooser;
  readonly tracer?: StepTracer | undefined;
}

export const OLDEST_FIRST: Chooser = { choose: oldestOf };

/** The chooser of `shuffle: true`. */
export function shuffler(random: RandomStream): Chooser {
  return { choose: (ready) => ready[ready.length > 1 ? Math.floor(random.next() * ready.length) : 0] };
}

/** Draws whether a frame that is sent `now` is lost or arrives twice, and when each copy arrives. */
export function drawArrivals(now: number, odds: FrameOdds, random: Pick<RandomStream, "next">): number[] {
  const { least, most, loss, duplication } = odds;
  const copies = random.next() < loss ? 0 : random.next() < duplication ? 2 : 1;
  return Array.from({ length: copies }, () => now + least + (most - least) * random.next());
}
