import { setMaxListeners } from "node:events";
import type { Settings } from "./options.ts";
import { JobDispatcher, type Series } from "./running/job-dispatcher.ts";
import type { LoadedScenario } from "./running/loaded-scenario.ts";
import { inThisThread } from "./running/this-thread.ts";
import { Thread } from "./running/thread.ts";
import { hashScenario } from "./sharing/scenario-hash.ts";
import { shareJobs } from "./sharing/share-jobs.ts";

/** Makes the runs of a series until the series has enough or the signal aborts, and leaves nothing running. */
export async function runSeries(loaded: LoadedScenario, series: Series, settings: Settings): Promise<void> {
  const { module } = loaded;
  const { runtime, overrides, signal } = settings;
  const shared = module && runtime && { runtime, name: module.name, hash: await hashScenario(module, overrides) };
  if (signal?.aborted) return;
  const runners = Array.from({ length: Math.min(settings.workers, series.length) }, () =>
    module === undefined ? inThisThread(loaded.scenario, overrides) : new Thread({ modules: [module], overrides }),
  );
  const dispatcher = new JobDispatcher(series);
  setMaxListeners(0, dispatcher.signal);
  let stopSharing: (() => Promise<void>) | undefined;
  for (const runner of shared ? [] : runners) {
    dispatcher.feed(async (index, job) =>
      dispatcher.finish(index, await runner.run({ module: 0, job }, dispatcher.signal)),
    );
  }
  signal?.addEventListener("abort", dispatcher.stop);
  try {
    stopSharing = shared && shareJobs(dispatcher, runners, { ...shared, onWarning: settings.onWarning });
    await dispatcher.done;
  } finally {
    signal?.removeEventListener("abort", dispatcher.stop);
    await Promise.all([stopSharing?.(), ...runners.map((runner) => runner.close())]);
  }
}
