import type { Footprint } from "./footprint.ts";

/** A move by a number: a task's serial, `PASS`, or below that a fault by its place among those on offer. */
export type MoveId = number;

export const PASS = -1;
export const faultId = (index: number): MoveId => -2 - index;
export const faultIndex = (id: MoveId): number => -2 - id;

/** A task whose schedules are covered elsewhere, for as long as no step conflicts with it. */
export interface Sleeper {
  readonly id: MoveId;
  readonly footprint: Footprint;
}

/** A point at which schedules part. It is plain data, so that it can go to another thread. */
export interface Fork {
  /** How many choices come before it. */
  readonly at: number;
  /** A hash of the run up to here, which every run that comes by must have. */
  readonly print: number;
  /** The tasks that are ready. */
  readonly options: readonly MoveId[];
  /** The moves that need not be added, since they are made, planned or asleep. */
  readonly covered: MoveId[];
  /** The moves that are still to be made. */
  readonly pending: MoveId[];
  /** First those that were asleep on arrival, and then the tasks that have been tried here. */
  readonly sleepers: Sleeper[];
  readonly asleepOnArrival: number;
  /** The move that the present run makes. */
  move: MoveId;
}

export function plan(fork: Fork, move: MoveId): void {
  if (fork.covered.includes(move)) return;
  fork.covered.push(move);
  fork.pending.push(move);
}
