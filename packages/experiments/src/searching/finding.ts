import type { SavedSchedule, Scenario } from "#sim";
import type { MoveId } from "./fork.ts";
import { Improviser, type Script, Transcriber } from "./script.ts";
import type { Suspicion } from "./searcher.ts";
import { failedOnlyOnce, isSame, type Question, runTrial, type Symptom } from "./trial.ts";

/** A failure that has happened twice, with the schedule that leads to it. */
export interface Finding {
  readonly symptom: Symptom;
  readonly script: Script;
}

interface Choices {
  readonly moves: readonly MoveId[];
  readonly delays?: SavedSchedule["delays"];
}

/** Makes a failed run again, to write its script down. */
export async function confirm(
  scenario: Scenario,
  question: Question,
  symptom: Symptom,
  { moves, delays = {} }: Choices,
): Promise<Finding> {
  const chooser = new Transcriber(moves, delays);
  if (!isSame(await runTrial(scenario, question, { chooser, lingers: true }), symptom)) throw failedOnlyOnce(symptom);
  return { symptom, script: chooser.script };
}

/** Runs the order of a run's steps that is expected to break an invariant. Undefined if nothing fails in it. */
export async function followUp(
  scenario: Scenario,
  question: Question,
  { after, steps }: Suspicion,
  { moves }: Choices,
): Promise<Finding | undefined> {
  const transcriber = new Transcriber(moves, {});
  await runTrial(scenario, question, { chooser: transcriber });
  const { lines } = transcriber.script;
  const chooser = new Improviser({
    lines: [...lines.slice(0, after), ...steps.flatMap((i) => lines[i] ?? [])],
    delays: {},
  });
  const symptom = await runTrial(scenario, question, { chooser });
  return typeof symptom === "object" ? { symptom, script: chooser.script } : undefined;
}
