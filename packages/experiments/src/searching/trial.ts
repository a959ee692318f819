import { ComponentError } from "#agents";
import { messageOf } from "#base";
import {
  type Chooser,
  copyOf,
  type Fault,
  type FaultBounds,
  formatInstant,
  formatTime,
  type Move,
  type RunSettings,
  type SavedSchedule,
  type Scenario,
  ScenarioError,
  ScenarioRun,
  type StepTracer,
  type Task,
} from "#sim";
import { faultId, faultIndex, type MoveId, PASS } from "./fork.ts";

/** What every schedule of one verification shares. It is plain data, so that it can go to another thread. */
export interface Question extends FaultBounds, Pick<RunSettings, "range" | "topology" | "map" | "spread"> {
  readonly seed: number | undefined;
  readonly until: number;
  readonly params: object;
  readonly goal: string | null;
}

export interface Symptom extends Readonly<SavedSchedule["failure"]> {
  readonly time: number;
  readonly message: string;
}

export type Ending = Symptom | "abandoned" | undefined;

export const isSame = (ending: Ending, { kind, name }: Symptom): ending is Symptom =>
  typeof ending === "object" && ending.kind === kind && ending.name === name;

/** A chooser throws this to give a run up. */
export const ABANDON = new Error("the run was given up");

export class Unrepeatable extends ScenarioError {
  constructor(where: string) {
    super(
      `the run does not repeat under its own schedule: ${where}. A scenario must depend on its seed alone, so use ` +
        "self.random(), self.now() and self.sleep() in place of Math.random, Date and timers, and keep no state in a module",
    );
  }
}

export const failedOnlyOnce = ({ message }: Symptom): Error =>
  new Unrepeatable(`it failed once and not again, with: ${message}`);

export function idOf(move: Move | undefined, faults: readonly Fault[]): MoveId {
  return move === undefined ? PASS : "serial" in move ? move.serial : faultId(faults.indexOf(move));
}

export function moveOf(id: MoveId, ready: readonly Task[], faults: readonly Fault[]): Move | undefined {
  return id < PASS ? faults[faultIndex(id)] : ready.find(({ serial }) => serial === id);
}

function symptomOf(run: ScenarioRun, goal: string | null): Symptom | undefined {
  const { broken, sim } = run;
  if (broken !== null) {
    const { invariant: name, time } = broken;
    return { kind: "invariant", name, time, message: `the invariant "${name}" broke at ${formatInstant(time)}` };
  }
  if (goal === null || run.holds(goal)) return undefined;
  const { samples } = run;
  const lastHeld = samples.findLastIndex((sample) => run.holds(goal, sample));
  const time = lastHeld < 0 ? sim.now : (samples[lastHeld + 1]?.time ?? sim.now);
  const how =
    lastHeld < 0
      ? `is not met when the run ends at ${formatTime(time)}`
      : `was met, but no longer holds from ${formatTime(time)} on`;
  return { kind: "goal", name: goal, time, message: `the goal "${goal}" ${how}` };
}

export interface TrialOptions {
  readonly chooser: Chooser;
  readonly tracer?: StepTracer | undefined;
  /** For a first run: a fault in the scenario's own code is bad input, and an agent that awaits real time is waited for. */
  readonly first?: boolean;
  readonly lingers?: boolean;
  /** These are called before the set-up, and before the run closes. */
  readonly onStart?: (run: ScenarioRun) => void;
  readonly onEnd?: (run: ScenarioRun) => void;
}

/** Runs one schedule, and tells how it failed, if it did. */
export async function runTrial(
  scenario: Scenario,
  { goal, crashes, partitions, params, seed, until, range, topology, map, spread }: Question,
  { chooser, tracer, first = false, lingers = first, onStart, onEnd }: TrialOptions,
): Promise<Ending> {
  const director = { chooser, tracer, crashes, partitions };
  const own = copyOf({ ...scenario.params, ...params });
  const run = new ScenarioRun(scenario, {
    seed,
    until,
    params: own,
    range,
    topology,
    map,
    spread,
    shuffle: false,
    director,
  });
  try {
    onStart?.(run);
    await run.end(lingers);
    return symptomOf(run, goal);
  } catch (error) {
    if (error === ABANDON) return "abandoned";
    if (error instanceof Unrepeatable || (first && error instanceof ScenarioError)) throw error;
    const name = (error instanceof ComponentError && error.agent) || (error instanceof Error ? error.name : "Error");
    return { kind: "threw", name, time: run.sim.now, message: messageOf(error) };
  } finally {
    onEnd?.(run);
    await run.close();
  }
}
