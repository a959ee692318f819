import type { TracedScope } from "#agents";

/** Whom a timer works for, where that is neither an agent nor a runtime's own code. */
export class Errand {
  /** A `chore` only keeps sessions up: a heartbeat, an acknowledgement, a handshake or a session's timer. */
  readonly kind: "frame" | "disk" | "chore";
  readonly name: string;
  /** The name of the runtime at which it happens. */
  readonly runtime: string;

  constructor(kind: Errand["kind"], name: string, runtime: string) {
    this.kind = kind;
    this.name = name;
    this.runtime = runtime;
  }
}

/** Something that is ready at this instant. To run it, with all the promise work that follows, is one step. */
export interface Task {
  /** Counts the tasks of a run. Two runs that have made the same choices so far give their tasks the same numbers. */
  readonly serial: number;
  /** An `early` timer goes before all other tasks of its instant. */
  readonly kind: "agent" | "timer" | "early" | Errand["kind"];
  /** Whose it is, such as `r1/racer`. An agent and its timers have one actor. */
  readonly actor: string;
  readonly scope: TracedScope | undefined;
  /** Undefined for an agent's task, and for a timer of the simulation or its world. */
  readonly runtime: string | undefined;
  /** The number of the step that made it ready, and of the one that it stood in line behind. Each may be -1. */
  readonly cause: number;
  readonly behind: number;
}

/** A fault that a schedule may place before its next step. The runtime is back at once or soon, or after its sessions end. */
export interface Fault {
  readonly kind: "crash" | "partition";
  readonly runtime: string;
  readonly long: boolean;
}

export type Move = Task | Fault;

export const isFault = (move: Move): move is Fault => move.kind === "crash" || move.kind === "partition";

const isTimer = ({ kind }: Task): boolean => kind === "timer" || kind === "early";

/** What a saved schedule calls a move. Timers of one actor are told apart by their order among the ready tasks. */
export function labelOf(move: Move, ready: readonly Task[]): string {
  if (isFault(move)) return `${move.long ? "long " : ""}${move.kind} of ${move.runtime}`;
  if (!isTimer(move)) return move.actor;
  const older = ready.filter((each) => each.actor === move.actor && isTimer(each) && each.serial < move.serial).length;
  return `timer ${older > 0 ? `${older + 1} ` : ""}of ${move.actor}`;
}

/** The move that has this label now, if any has. */
export function findMove(label: string, ready: readonly Task[], faults: readonly Fault[]): Move | undefined {
  const [, place = "1", actor] = /^timer (?:(\d+) )?of (.*)$/s.exec(label) ?? [];
  const timers = actor === undefined ? [] : ready.filter((task) => task.actor === actor && isTimer(task));
  return (
    timers.sort((a, b) => a.serial - b.serial)[Number(place) - 1] ??
    ready.find((task) => task.actor === label && !isTimer(task)) ??
    faults.find((fault) => labelOf(fault, ready) === label)
  );
}

/** The task that has been ready for longest. Always to choose it is fair to all. */
export function oldestOf(ready: readonly Task[]): Task | undefined {
  let oldest = ready[0];
  for (const task of ready) if (oldest !== undefined && task.serial < oldest.serial) oldest = task;
  return oldest;
}
