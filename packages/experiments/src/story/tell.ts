import { setImmediate } from "node:timers/promises";
import type { Waiting } from "scel";
import { type Chooser, encodeFields, type SavedSchedule, SCHEDULE_HEAD, type Scenario, type ScenarioRun } from "#sim";
import type { Finding } from "../searching/finding.ts";
import { Improviser, type Script, stepsOf } from "../searching/script.ts";
import { failedOnlyOnce, isSame, type Question, runTrial, type Symptom } from "../searching/trial.ts";
import { Narrator, type StoryStep } from "./narrator.ts";
import { shrink } from "./shrink.ts";

/** How a schedule fails. */
export interface VerifyFailure extends Symptom {
  /** Who did what. Of a long run it has the last 2,000 rows, and `omitted` counts the others. */
  readonly steps: readonly StoryStep[];
  readonly omitted: number;
  /** The metrics at the end, unless it threw. */
  readonly metrics: { readonly [name: string]: number };
  /** What the agents were waiting for then. */
  readonly waiting: readonly Waiting[];
}

const SHRINK_MILLISECONDS = 5000;

async function narrate(
  scenario: Scenario,
  question: Question,
  script: Script,
  symptom: Symptom,
): Promise<VerifyFailure> {
  const tracer = new Narrator();
  const improviser = new Improviser(script);
  const chooser: Chooser = {
    choose: (...options) => improviser.choose(...options),
    delaysOf(frame, odds) {
      if (frame in script.delays) tracer.frameTook(frame, script.delays[frame] ?? []);
      return improviser.delaysOf(frame, odds);
    },
  };
  let story: Omit<VerifyFailure, keyof Symptom> | undefined;
  const onEnd = (run: ScenarioRun): void => {
    const metrics = symptom.kind === "threw" ? {} : (run.samples.at(-1)?.metrics ?? {});
    story = { steps: tracer.steps, omitted: tracer.omitted, metrics, waiting: run.waiting() };
  };
  const onStart = (run: ScenarioRun): void => tracer.listenTo(run);
  const ending = await runTrial(scenario, question, { chooser, tracer, lingers: true, onStart, onEnd });
  if (!isSame(ending, symptom) || story === undefined) throw failedOnlyOnce(symptom);
  // What follows the loss of a goal does not explain it.
  return { ...ending, ...story, steps: story.steps.filter(({ time }) => time <= ending.time) };
}

/** Shrinks a finding, and gives its story and its schedule. */
export async function tell(
  scenario: Scenario,
  question: Question,
  finding: Finding,
  used: Pick<SavedSchedule, "seed" | "spread">,
  signal: AbortSignal | undefined,
): Promise<{ failure: VerifyFailure; schedule: SavedSchedule }> {
  const { symptom } = finding;
  const deadline = performance.now() + SHRINK_MILLISECONDS;
  const script = await shrink(finding.script, async (candidate) => {
    await setImmediate();
    if (signal?.aborted || performance.now() > deadline) return null;
    const chooser = new Improviser(candidate);
    return isSame(await runTrial(scenario, question, { chooser }), symptom) ? chooser.script : undefined;
  });
  const { until, crashes, partitions, params, range, topology, map } = question;
  return {
    failure: await narrate(scenario, question, script, symptom),
    schedule: {
      ...SCHEDULE_HEAD,
      failure: { kind: symptom.kind, name: symptom.name },
      ...{ seed: used.seed, until, spread: used.spread, crashes, partitions },
      params: encodeFields(params),
      world: encodeFields({ range, topology, map }),
      steps: stepsOf(script),
      delays: script.delays,
    },
  };
}
