// What a worker thread runs. It loads the scenarios, says so, and then answers each job with an outcome.
import { setImmediate, setTimeout } from "node:timers/promises";
import { parentPort, workerData } from "node:worker_threads";
import { divertWarnings } from "#base";
import { type Outcome, runJob, threw } from "./job.ts";
import { importScenario } from "./loaded-scenario.ts";
import type { JobRequest } from "./runner.ts";
import type { ThreadAnswer, ThreadSetup } from "./thread.ts";

const { modules, overrides }: ThreadSetup = workerData;
const warnings = new Set<string>();
divertWarnings((message) => warnings.add(message));
const scenarios = await Promise.all(modules.map(importScenario));
// The thread that started this one has loaded the modules too, and has given their warnings.
warnings.clear();
let stray: Outcome | undefined;

/** A stray rejection comes to light only after the run, and an error that rxjs rethrows only from a timer. */
function strayErrors(): Promise<void> {
  return process.getActiveResourcesInfo().includes("Timeout") ? setTimeout(2) : setImmediate();
}

async function serve({ module, job }: JobRequest): Promise<void> {
  const scenario = scenarios[module];
  if (scenario === undefined) throw new RangeError(`there is no module ${module}`);
  stray = undefined;
  // A run that awaits what can never happen then ends the thread, and does not hang it.
  parentPort?.unref();
  const outcome = await runJob(scenario, overrides, job);
  await strayErrors();
  parentPort?.ref();
  parentPort?.postMessage({ outcome: stray ?? outcome, warnings: [...warnings] } satisfies ThreadAnswer);
  warnings.clear();
}

process.on("uncaughtException", (error) => {
  stray ??= threw(error);
});
parentPort?.on("message", serve);
parentPort?.postMessage("ready");
