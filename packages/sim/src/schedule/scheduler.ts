import { ADMIN_ID, RuntimeCore, Scope } from "#agents";
import { type Chooser, OLDEST_FIRST, type StepTracer } from "./director.ts";
import type { Names } from "./names.ts";
import { Errand, type Fault, isFault, type Move, type Task } from "./task.ts";

class QueuedTask implements Task {
  readonly serial: number;
  readonly kind: Task["kind"];
  readonly actor: string;
  readonly scope: Scope | undefined;
  readonly runtime: string | undefined;
  readonly cause: number;
  readonly run: () => void;
  behind = -1;
  /** Its index in its list, while it is ready. */
  place = -1;
  cancelled = false;
  /** What it stands in line for, and the next task there. */
  line: object | undefined;
  next: QueuedTask | undefined;

  constructor(
    serial: number,
    cause: number,
    who: Pick<QueuedTask, "kind" | "actor" | "scope" | "runtime">,
    run: () => void,
  ) {
    this.serial = serial;
    this.cause = cause;
    this.kind = who.kind;
    this.actor = who.actor;
    this.scope = who.scope;
    this.runtime = who.runtime;
    this.run = run;
  }
}

/** The faults that a schedule may still place, and the way to place one. */
export interface FaultSource {
  readonly mayCrash: boolean;
  offers(): readonly Fault[];
  place(fault: Fault): void;
}

const NO_FAULTS: readonly Fault[] = [];
const byActor = (a: Task, b: Task): number => (a.actor < b.actor ? -1 : +(a.actor > b.actor));
const isDeadAgent = ({ scope }: Task): boolean => scope?.agent !== undefined && scope.member.core.crashed;

/**
 * Holds what is ready at one instant, and runs it step by step in the order that a chooser decides. One agent's outcomes
 * and one link's frames keep their order. Chores are no choice: they run first, in a fixed order, as part of the step
 * that set them off.
 */
export class Scheduler {
  faults: FaultSource | undefined;
  /** While this holds, nothing runs. */
  paused = false;
  readonly #names: Names;
  readonly #fail: (error: unknown) => void;
  readonly #ready: QueuedTask[] = [];
  readonly #early: QueuedTask[] = [];
  /** The chores in hand, the last to run first, and those that have come since. */
  #chores: QueuedTask[] = [];
  #newChores: QueuedTask[] = [];
  /** The last task of each line. */
  readonly #lines = new Map<object, QueuedTask>();
  readonly #byTimer = new Map<object, QueuedTask>();
  #chooser: Chooser;
  #tracer: StepTracer | undefined;
  #serial = 0;
  #step = -1;
  /** Whether the chooser has yet to hear that this instant has nothing more. */
  #open = false;

  constructor(chooser: Chooser, tracer: StepTracer | undefined, names: Names, fail: (error: unknown) => void) {
    this.#chooser = chooser;
    this.#tracer = tracer;
    this.#names = names;
    this.#fail = fail;
  }

  get chooser(): Chooser {
    return this.#chooser;
  }

  /** Resolves when it is the agent's turn. The admin takes no turns, so that looking at a run does not change it. */
  hold(scope: object): Promise<void> | undefined {
    if (!(scope instanceof Scope) || scope.member.id === ADMIN_ID) return undefined;
    this.#tracer?.involved(scope);
    return new Promise((resolve) => {
      const task = this.#task({ kind: "agent", actor: this.#names.ofScope(scope), scope, runtime: undefined }, resolve);
      if (!isDeadAgent(task)) this.#joinLine(task, scope);
    });
  }

  /** Takes over a timer that is due. */
  admit(timer: { readonly owner: object | undefined }, early: boolean, fire: () => void): void {
    const { owner } = timer;
    const task = this.#task(this.#whose(owner, early), () => {
      this.#byTimer.delete(timer);
      fire();
    });
    this.#byTimer.set(timer, task);
    if (task.kind === "chore") this.#newChores.push(task);
    else if (owner instanceof Errand) this.#joinLine(task, owner);
    else this.#offer(task);
  }

  /** Forgets a timer that was cancelled, if it was due. */
  cancel(timer: object): void {
    const task = this.#byTimer.get(timer);
    if (task === undefined) return;
    this.#byTimer.delete(timer);
    this.#drop(task);
  }

  /** A runtime that is killed resumes no agent. */
  dropDeadAgents(): void {
    for (let dead = this.#ready.find(isDeadAgent); dead !== undefined; dead = this.#ready.find(isDeadAgent))
      this.#drop(dead);
  }

  /** Ends the schedule, so that clean-ups can run. */
  release(): void {
    this.#chooser = OLDEST_FIRST;
    this.#tracer = this.faults = undefined;
    this.paused = false;
  }

  /** False if nothing is ready. Only a run that `advances` places faults, and ends an instant. */
  runNext(now: number, advances: boolean): boolean {
    if (this.paused) return false;
    const move = this.#nextChore() ?? this.#choose(now, advances);
    if (move === undefined) return false;
    try {
      this.#tracer?.runs(move);
      if (isFault(move)) this.faults?.place(move);
      else (move as QueuedTask).run();
    } catch (error) {
      this.#fail(error);
    }
    return true;
  }

  #choose(now: number, advances: boolean): Move | undefined {
    const ready = this.#early.length > 0 ? this.#early : this.#ready;
    if (ready.length === 0 && !(advances && this.#open)) return undefined;
    let move: Move | undefined;
    try {
      move = this.#chooser.choose(ready, (advances && this.faults?.offers()) || NO_FAULTS, now);
    } catch (error) {
      this.release();
      this.#fail(error);
      return undefined;
    }
    this.#open = move !== undefined;
    if (move !== undefined) this.#step++;
    if (move instanceof QueuedTask) this.#withdraw(move);
    return move;
  }

  #nextChore(): QueuedTask | undefined {
    for (;;) {
      if (this.#chores.length === 0) {
        if (this.#newChores.length === 0) return undefined;
        // By name, since the order in which two runtimes set their timers differs between schedules that are equivalent.
        [this.#chores, this.#newChores] = [this.#newChores.sort(byActor).reverse(), []];
      }
      const chore = this.#chores.pop();
      if (!chore?.cancelled) return chore;
    }
  }

  #whose(owner: object | undefined, early: boolean): Pick<QueuedTask, "kind" | "actor" | "scope" | "runtime"> {
    if (owner instanceof Errand)
      return { kind: owner.kind, actor: owner.name, scope: undefined, runtime: owner.runtime };
    const scope = owner instanceof Scope ? owner : undefined;
    const runtime = owner instanceof RuntimeCore ? this.#names.ofRuntime(owner) : undefined;
    const actor = scope === undefined ? (runtime ?? "the simulation") : this.#names.ofScope(scope);
    return { kind: early ? "early" : "timer", actor, scope, runtime };
  }

  #task(who: Pick<QueuedTask, "kind" | "actor" | "scope" | "runtime">, run: () => void): QueuedTask {
    return new QueuedTask(this.#serial++, this.#step, who, run);
  }

  #joinLine(task: QueuedTask, line: object): void {
    const last = this.#lines.get(line);
    task.line = line;
    this.#lines.set(line, task);
    if (last === undefined) this.#offer(task);
    else last.next = task;
  }

  #listOf({ kind }: Task): QueuedTask[] {
    return kind === "early" ? this.#early : this.#ready;
  }

  #offer(task: QueuedTask): void {
    task.place = this.#listOf(task).push(task) - 1;
  }

  #drop(task: QueuedTask): void {
    task.cancelled = true;
    if (task.place < 0) return;
    this.#withdraw(task);
    this.#tracer?.cancelled(task);
  }

  /** Takes a task off its list, and offers the next in its line. */
  #withdraw(task: QueuedTask): void {
    const list = this.#listOf(task);
    const last = list.pop() as QueuedTask;
    if (last !== task) {
      list[task.place] = last;
      last.place = task.place;
    }
    task.place = -1;
    let { next } = task;
    while (next?.cancelled) next = next.next;
    if (next !== undefined) {
      next.behind = this.#step;
      this.#offer(next);
    } else if (task.line !== undefined) this.#lines.delete(task.line);
  }
}
