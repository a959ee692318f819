// What a worker thread runs. It loads the scenarios, says so, and then answers each job or slice.
import { setImmediate, setTimeout } from "node:timers/promises";
import { parentPort, workerData } from "node:worker_threads";
import { divertWarnings, messageOf } from "#base";
import { runSlice } from "../searching/slice.ts";
import { runJob, threw } from "./job.ts";
import { importScenario } from "./loaded-scenario.ts";
import type { JobRequest } from "./runner.ts";
import type { SliceRequest, ThreadAnswer, ThreadSetup } from "./thread.ts";

const { modules, overrides }: ThreadSetup = workerData;
const warnings = new Set<string>();
divertWarnings((message) => warnings.add(message));
const scenarios = await Promise.all(modules.map(importScenario));
// The thread that started this one has loaded the modules too, and has given their warnings.
warnings.clear();
let stray: { readonly error: unknown } | undefined;

/** A stray rejection comes to light only after the run, and an error that rxjs rethrows only from a timer. */
function strayErrors(): Promise<void> {
  return process.getActiveResourcesInfo().includes("Timeout") ? setTimeout(2) : setImmediate();
}

const strayOr = (outcome: object, failed: (error: unknown) => object): object =>
  stray ? failed(stray.error) : outcome;

async function serve(request: JobRequest | SliceRequest): Promise<void> {
  const { module } = request;
  const scenario = scenarios[module];
  if (scenario === undefined) throw new RangeError(`there is no module ${module}`);
  stray = undefined;
  // A run that awaits what can never happen then ends the thread, and does not hang it.
  parentPort?.unref();
  const failed = (error: unknown): object =>
    "job" in request ? threw(error) : { error: messageOf(error), stray: stray !== undefined };
  const outcome = await ("job" in request
    ? runJob(scenario, overrides, request.job)
    : runSlice(scenario, request.slice)
  ).catch(failed);
  await strayErrors();
  parentPort?.ref();
  parentPort?.postMessage({
    outcome: strayOr(outcome, failed),
    warnings: [...warnings],
  } satisfies ThreadAnswer<object>);
  warnings.clear();
}

process.on("uncaughtException", (error) => {
  stray ??= { error };
});
parentPort?.on("message", serve);
parentPort?.postMessage("ready");
