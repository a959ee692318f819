import { type Chooser, type Fault, type FrameOdds, formatTime, isFault, type Move, oldestOf, type Task } from "#sim";
import { type Change, judgeCuts } from "./cuts.ts";
import { conflict, type Footprint, RUNTIME, SCENARIO } from "./footprint.ts";
import type { Footprinter } from "./footprinter.ts";
import { type Fork, faultId, type MoveId, PASS, plan, type Sleeper } from "./fork.ts";
import type { Observations } from "./observations.ts";
import { findRaces, type TracedStep } from "./races.ts";
import { ABANDON, idOf, moveOf, Unrepeatable } from "./trial.ts";

/** Past these, the search gives a run up as too large: the steps of one instant, and the options of all its forks. */
const MOST_STEPS = 5000;
const MOST_OPTIONS = 200_000;

interface Step extends TracedStep {
  readonly id: MoveId;
  readonly fork: Fork | undefined;
  readonly changes: readonly Change[];
}

/** Steps that break an invariant if they follow the first `after` steps of a run, by their numbers in that run. */
export interface Suspicion {
  readonly after: number;
  readonly steps: readonly number[];
}

/** What a search needs besides its path. */
export interface Instruments {
  readonly tracer: Footprinter;
  readonly observations: Observations;
  invariantsHold(): boolean;
  isOver(): boolean;
}

/**
 * Chooses one run of a depth-first search. It follows `path` to its end, and from there takes the oldest task that is
 * not asleep. On the way it adds to `path` the new forks, and plans at each the moves that reverse a race.
 */
export class Searcher implements Chooser {
  readonly moves: MoveId[] = [];
  tooLarge = false;
  /** Why it gave the run up: the time is over, or other runs cover all that could follow. */
  abandoned: "late" | "covered" | undefined;
  /** Whether a frame could have taken longer, been lost or come twice, which the search does not try. */
  ignoredWeather = false;
  hadTies = false;
  suspicion: Suspicion | undefined;
  /** How many choices had a fault on offer. */
  faultChances = 0;
  readonly #path: Fork[];
  readonly #given: number;
  readonly #tracer: Footprinter;
  readonly #instruments: Instruments;
  /** The forks of `path` that the run has passed. */
  #depth = 0;
  #weight = 0;
  #asleep: readonly Sleeper[] = [];
  /** The runtimes whose crash was on offer earlier, with no step since that would make it another crash. */
  readonly #offered = new Set<string>();
  #now = -1;
  /** The steps of this instant, how many came before them, and the first that earlier runs have not made. */
  #steps: Step[] = [];
  #earlier = 0;
  #firstNew: number | undefined;
  #running: { readonly move: Move; readonly id: MoveId; readonly fork: Fork | undefined } | undefined;

  constructor(path: Fork[], instruments: Instruments) {
    this.#path = path;
    this.#given = path.length;
    this.#tracer = instruments.tracer;
    this.#instruments = instruments;
    this.#firstNew = path.length === 0 ? 0 : undefined;
  }

  choose(ready: readonly Task[], faults: readonly Fault[], now: number): Move | undefined {
    this.#endStep();
    this.#now = now;
    if (this.moves.length % 256 === 255 && this.#instruments.isOver()) this.#abandon("late");
    this.hadTies ||= ready.length > 1;
    if (faults.length > 0) this.faultChances++;
    const fresh = this.#freshFaults(faults);
    const fork = this.#depth < this.#given ? this.#givenFork(ready) : this.#newFork(ready, fresh);
    const move = fork === undefined ? this.#oldestAwake(ready) : moveOf(fork.move, ready, faults);
    if (move === undefined && ready.length > 0) this.#abandon("covered");
    const id = idOf(move, faults);
    this.moves.push(id);
    this.#running = move && { move, id, fork };
    if (move === undefined) this.#endInstant(true);
    return move;
  }

  delaysOf(_frame: string, { least, most, loss, duplication }: FrameOdds): readonly number[] {
    this.ignoredWeather ||= least < most || loss > 0 || duplication > 0;
    return [least];
  }

  /** Call it when the run has ended or was given up. */
  finish(): void {
    this.#endStep();
    this.#endInstant(false);
  }

  /** Objects if a run that did not fail has ended before its path. */
  checkComplete(): void {
    if (this.#depth < this.#given)
      throw new Unrepeatable(`it ended after ${this.#earlier} steps, and went further before`);
  }

  #abandon(reason: NonNullable<Searcher["abandoned"]>): never {
    this.abandoned = reason;
    throw ABANDON;
  }

  #oldestAwake(ready: readonly Task[]): Task | undefined {
    const asleep = this.#asleep;
    return oldestOf(
      asleep.length === 0 ? ready : ready.filter(({ serial }) => !asleep.some(({ id }) => id === serial)),
    );
  }

  /** Faults come before all tasks in the order of the search, so one that was on offer stays asleep like a task. */
  #freshFaults(faults: readonly Fault[]): MoveId[] {
    if (faults.length === 0) return [];
    const fresh = faults.flatMap(({ kind, runtime }, i) =>
      kind === "crash" && this.#offered.has(runtime) ? [] : [faultId(i)],
    );
    for (const { kind, runtime } of faults) if (kind === "crash") this.#offered.add(runtime);
    return fresh;
  }

  #printWith(ready: readonly Task[]): number {
    let print = this.#tracer.print + this.#now;
    for (const { serial } of ready) print += serial + 1;
    return print;
  }

  #givenFork(ready: readonly Task[]): Fork | undefined {
    const fork = this.#path[this.#depth] as Fork;
    if (fork.at !== this.moves.length) return undefined;
    if (fork.print !== this.#printWith(ready))
      throw new Unrepeatable(
        `after ${this.#earlier + this.#steps.length} steps, at ${formatTime(this.#now)}, it had done something else than before`,
      );
    this.#weight += fork.options.length;
    if (++this.#depth < this.#given) return fork;
    this.#asleep = fork.sleepers.slice(0, fork.move < PASS ? fork.asleepOnArrival : undefined);
    this.#firstNew = this.#steps.length;
    return fork;
  }

  #newFork(ready: readonly Task[], faults: readonly MoveId[]): Fork | undefined {
    if ((ready.length < 2 && faults.length === 0) || this.tooLarge) return undefined;
    this.#weight += ready.length + faults.length;
    this.tooLarge = this.#weight > MOST_OPTIONS;
    const move = this.#oldestAwake(ready)?.serial ?? PASS;
    const sleepers = [...this.#asleep];
    const fork: Fork = {
      at: this.moves.length,
      print: this.#printWith(ready),
      options: ready.map(({ serial }) => serial),
      covered: [move, ...sleepers.map(({ id }) => id), ...faults],
      pending: [...faults],
      sleepers,
      asleepOnArrival: sleepers.length,
      move,
    };
    this.#depth = this.#path.push(fork);
    return fork;
  }

  #endStep(): void {
    const running = this.#running;
    if (running === undefined) return;
    this.#running = undefined;
    const { move, id, fork } = running;
    const footprint = this.#tracer.take();
    const changes = this.#tracer.visibleChanges;
    const earlier = this.#earlier;
    const [cause, behind] = isFault(move) ? [-1, -1] : [move.cause - earlier, move.behind - earlier];
    if (this.#steps.length < MOST_STEPS) this.#steps.push({ id, fork, footprint, changes, cause, behind });
    else {
      this.tooLarge ||= this.#steps.some((step) => step.fork !== undefined);
      this.#earlier += this.#steps.length;
      this.#steps = [{ id, fork, footprint, changes, cause: -1, behind: -1 }];
      if (this.#firstNew !== undefined) this.#firstNew = 0;
    }
    if (this.#offered.size > 0) this.#wakeFaults(footprint);
    if (this.#firstNew === undefined) return;
    if (this.#asleep.length > 0)
      this.#asleep = this.#asleep.filter((sleeper) => !conflict(sleeper.footprint, footprint));
    if (fork === undefined || isFault(move)) return;
    fork.sleepers.push({ id, footprint });
    // A task that this step has cancelled never runs, so no race would show that it could have gone first.
    for (const { serial } of this.#tracer.cancelledTasks) if (fork.options.includes(serial)) plan(fork, serial);
  }

  #wakeFaults({ everything, accesses }: Footprint): void {
    if (everything || accesses.includes(SCENARIO)) this.#offered.clear();
    else for (const { resource, place } of accesses) if (resource === RUNTIME) this.#offered.delete(place ?? "");
  }

  #endInstant(complete: boolean): void {
    const steps = this.#steps;
    const from = this.#firstNew;
    if (from !== undefined && !this.tooLarge && steps.some(({ fork }) => fork !== undefined)) {
      const precedes = findRaces(steps, from, (first, openers) =>
        this.#reverse(
          steps[first] as Step,
          openers.map((k) => (steps[k] as Step).id),
        ),
      );
      if (complete) this.#judgeOtherOrders(precedes);
      if (from === 0) this.#dropIdleForks(steps);
    }
    this.#earlier += steps.length;
    this.#steps = [];
    this.#asleep = [];
    this.#offered.clear();
    if (from !== undefined) this.#firstNew = 0;
  }

  #reverse({ fork, id }: Step, openers: readonly MoveId[]): void {
    // Every fault is tried at every point, so no race needs to move one.
    if (fork === undefined || id < PASS || openers.some((opener) => opener < PASS || fork.covered.includes(opener)))
      return;
    const opener = openers.find((each) => fork.options.includes(each));
    for (const move of opener === undefined ? fork.options : [opener]) plan(fork, move);
  }

  #judgeOtherOrders(precedes: (i: number, j: number) => boolean): void {
    const { tracer, observations, invariantsHold } = this.#instruments;
    const steps = this.#steps;
    if (!steps.some(({ changes }) => changes.length > 0)) return;
    const visible = steps.flatMap(({ changes }, index) => (changes.length > 0 ? [{ index, changes }] : []));
    if (observations.opaque || this.suspicion !== undefined) return;
    // What the scenario's own code changes cannot be put back.
    const callsOut = steps.some(({ footprint }) => footprint.everything || footprint.accesses.includes(SCENARIO));
    const judge = (): number | undefined => (invariantsHold() ? tracer.reading : undefined);
    const prediction = callsOut ? "opaque" : tracer.suppose(() => judgeCuts(visible, precedes, judge));
    if (prediction === "opaque") observations.noteOpaque();
    if (typeof prediction === "string") return;
    // The step in which it breaks must come last.
    const { breaksAfter } = prediction;
    const last = breaksAfter.at(-1) as number;
    const needed = [...steps.keys()].filter((i) => i !== last && breaksAfter.some((j) => i === j || precedes(i, j)));
    this.suspicion = { after: this.#earlier, steps: [...needed, last].map((i) => this.#earlier + i) };
  }

  /** An instant in which all steps commute needs no forks, since a run takes the oldest task wherever it has none. */
  #dropIdleForks(steps: readonly Step[]): void {
    const path = this.#path;
    const first = steps.find(({ fork }) => fork !== undefined)?.fork;
    const depth = first === undefined ? -1 : path.lastIndexOf(first);
    if (depth < this.#given || path.slice(depth).some(({ pending }) => pending.length > 0)) return;
    for (const { options } of path.splice(depth)) this.#weight -= options.length;
    this.#depth = path.length;
  }
}
