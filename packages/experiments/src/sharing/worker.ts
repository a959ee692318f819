import { randomUUID } from "node:crypto";
import { actuator, type Component, type Runtime, StoppedError, where } from "scel";
import { checkOptions } from "#base";
import { ScenarioError } from "#sim";
import type { TopologySpec } from "#topology";
import type { MapSpec } from "#world";
import { callback, printWarning, threadCount } from "../options.ts";
import { moduleAt, type ScenarioModule } from "../running/loaded-scenario.ts";
import { overridesOf } from "../running/overrides.ts";
import { Thread } from "../running/thread.ts";
import { borrow } from "./borrow.ts";
import { ABOUT, EXPERIMENT, OVER, WORKER } from "./messages.ts";
import { hashScenario } from "./scenario-hash.ts";

export interface WorkerOptions {
  /** Threads. The default is one for each core. */
  readonly workers?: number | undefined;
  /** It must be the one that the experiment was given, if any. */
  readonly topology?: TopologySpec | undefined;
  /** It must have the same cells as the one that the experiment was given, if any. */
  readonly map?: MapSpec | undefined;
  /** Called after each run that it has made. */
  readonly onRun?: (() => void) | undefined;
  /** Hears of experiments that it cannot help. The default prints to standard error. */
  readonly onWarning?: ((message: string) => void) | undefined;
}

export interface ExperimentWorker {
  readonly workers: number;
  /** Its scenarios' hashes, in their order. */
  readonly hashes: readonly string[];
  /** Resolves once it is stopped or its runtime closes, and rejects if it can no longer load its scenarios. */
  readonly done: Promise<void>;
  /** Gives back the runs that it has borrowed, and ends its threads. */
  stop(): Promise<void>;
}

const MOST_REMEMBERED = 256;

/** Makes the worker leave an experiment alone from now on. */
function ignore(worker: Component, id: string): void {
  worker.setAttribute("ignored", [id, ...worker.attribute<string[]>("ignored")].slice(0, MOST_REMEMBERED));
}

/** Tells both users, once, of each experiment whose hash is not among the worker's. */
async function decline(worker: Component, names: string, onWarning: (message: string) => void): Promise<never> {
  const from = where`role == ${EXPERIMENT} && !(hash in this.hashes) && !(id in this.ignored)`;
  for (;;) {
    const [, id, name] = await worker.qry(ABOUT, { from });
    ignore(worker, id);
    onWarning(`cannot help with ${name}: this worker needs the same files, topology, map and version of scel`);
    await worker.put(["declined", names], { to: where`id == ${id}` });
  }
}

export async function startWorkerOnModules(
  runtime: Runtime,
  modules: readonly ScenarioModule[],
  options: WorkerOptions,
): Promise<ExperimentWorker> {
  checkOptions(options, ["workers", "topology", "map", "onRun", "onWarning"], "startWorker");
  const overrides = overridesOf(options);
  const workers = threadCount(options.workers, 1);
  const onRun = callback(options.onRun, "onRun");
  const onWarning = callback(options.onWarning, "onWarning") ?? printWarning;
  const names = modules.map(({ name }) => name).join(", ");
  const hashAll = (): Promise<string[]> => Promise.all(modules.map((module) => hashScenario(module, overrides)));
  const hashes = await hashAll();
  // A thread that replaces another reads the files anew.
  const verify = async (): Promise<void> => {
    if (String(await hashAll()) !== String(hashes))
      throw new ScenarioError(`the files of ${names} have changed; start the worker again`);
  };
  const worker: Component = runtime.component({
    id: `worker ${randomUUID()}`,
    attributes: { role: WORKER, hashes, ignored: [] },
    actuators: [actuator(OVER, ([, id]) => ignore(worker, id))],
  });
  const threads = Array.from({ length: workers }, () => new Thread({ modules, overrides }, verify));
  const stop = async (): Promise<void> => {
    await worker.remove();
    await Promise.all(threads.map((thread) => thread.close()));
  };
  await Promise.all(threads.map((thread) => thread.start())).catch(async (error: unknown) => {
    await stop();
    throw error;
  });
  const from = where`role == ${EXPERIMENT} && hash in this.hashes && !(id in this.ignored)`;
  const loops = [
    decline(worker, names, onWarning),
    ...threads.map((each) => borrow(worker, from, hashes, each, onRun)),
  ];
  const done = Promise.race(loops)
    .catch((error: unknown) => {
      if (!(error instanceof StoppedError)) throw error;
    })
    .finally(stop);
  return { workers, hashes, done, stop };
}

/**
 * Makes runs for the checks and sweeps that its runtime can reach, as `scel worker` does. It runs only these modules,
 * and only for an experiment whose own files have the same hash. It resolves once its threads are ready.
 *
 * @example const worker = await startWorker(await createRuntime({ peers: ["nats://hub:4222"], secret }), ["swarm.js"]);
 */
export async function startWorker(
  runtime: Runtime,
  scenarios: readonly (string | URL)[],
  options: WorkerOptions = {},
): Promise<ExperimentWorker> {
  const isFile = (each: unknown): boolean => typeof each === "string" || each instanceof URL;
  if (!Array.isArray(scenarios) || scenarios.length === 0 || !scenarios.every(isFile))
    throw new TypeError("startWorker takes a list of the paths or URLs of scenario modules");
  return startWorkerOnModules(runtime, scenarios.map(moduleAt), options);
}
