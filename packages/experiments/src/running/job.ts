import { createHash } from "node:crypto";
import { messageOf } from "#base";
import { type Scenario, ScenarioRun } from "#sim";
import type { Overrides } from "./overrides.ts";

/** One run to make. It is plain data, so that it can go to a thread or to another machine. */
export interface Job {
  readonly seed: number;
  readonly until: number;
  readonly params: object;
  readonly range: number | null;
  /** The run stops once this goal is met, or as an invariant once it is not. */
  readonly watch: { readonly goal: string; readonly invariant: boolean } | null;
}

/** Numbers by name, with null for what is not finite or never happened. */
type Readings = { readonly [name: string]: number | null };

export type Outcome =
  /** `goals` has the time at which each was first met, and for a watched invariant the time at which it first broke. */
  | { readonly kind: "ended"; readonly metrics: Readings; readonly goals: Readings }
  | { readonly kind: "threw"; readonly error: string };

const LONGEST_ERROR = 2000;

/** A run's seed is a hash, so that neighbouring master seeds share no runs. 48 bits keep millions of runs apart. */
export function seedOf(master: number, index: number): number {
  return createHash("sha256").update(`run ${master} ${index}`).digest().readUIntBE(0, 6);
}

export function threw(error: unknown): Outcome {
  return { kind: "threw", error: messageOf(error).slice(0, LONGEST_ERROR) };
}

/** The scenario with one goal, which is met when the watched one is decided. */
function narrowed(scenario: Scenario, { goal, invariant }: NonNullable<Job["watch"]>): Scenario {
  const holds = scenario.goals?.[goal];
  return { ...scenario, goals: { [goal]: (metrics) => Boolean(holds?.(metrics)) !== invariant } };
}

/** Copies lists and plain objects, so that a run which changes its parameters does not change the next run's. */
function copyOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyOf);
  const plain = typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
  return plain ? copyOfFields(value) : value;
}

function copyOfFields(fields: object): object {
  return Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, copyOf(value)]));
}

function runOf(scenario: Scenario, overrides: Overrides, job: Job): ScenarioRun {
  const { seed, until, range, watch } = job;
  const params = copyOfFields({ ...scenario.params, ...job.params });
  const options = { seed, until, params, range: range ?? undefined, ...overrides };
  return new ScenarioRun(watch === null ? scenario : narrowed(scenario, watch), options);
}

/** Refuses a job whose parameters or world are wrong, once and not in every run. Resolves with all its parameters. */
export async function validateJob(scenario: Scenario, overrides: Overrides, job: Job): Promise<object> {
  const run = runOf(scenario, overrides, job);
  await run.close();
  return run.params;
}

async function complete(run: ScenarioRun, { watch }: Job, signal: AbortSignal | undefined): Promise<void> {
  for (let sample = 0; sample * run.period < run.until; sample++) {
    signal?.throwIfAborted();
    await run.advance(sample * run.period);
    if (watch !== null && run.goals[watch.goal] !== null) return;
  }
  await run.finish();
}

/** Makes a job's run in this thread. It never rejects: an error becomes the outcome. */
export async function runJob(
  scenario: Scenario,
  overrides: Overrides,
  job: Job,
  signal?: AbortSignal,
): Promise<Outcome> {
  let run: ScenarioRun | undefined;
  try {
    run = runOf(scenario, overrides, job);
    await complete(run, job, signal);
    const last = Object.entries(run.samples.at(-1)?.metrics ?? {});
    const metrics = Object.fromEntries(last.map(([name, value]) => [name, Number.isFinite(value) ? value : null]));
    return { kind: "ended", metrics, goals: run.goals };
  } catch (error) {
    return threw(error);
  } finally {
    await run?.close();
  }
}
