import { setMaxListeners } from "node:events";
import { setImmediate } from "node:timers/promises";
import type { Settings } from "../options.ts";
import { fingerprintOf } from "../sharing/fingerprint.ts";
import { share } from "../sharing/queue.ts";
import { type Outcome, perform } from "./job.ts";
import { Schedule, type Series } from "./schedule.ts";
import type { Subject } from "./subject.ts";
import { type Runner, Thread } from "./thread.ts";

/** Makes the runs in the calling thread, for a scenario that no other thread can import. */
function inThisThread({ scenario }: Subject, { topology }: Settings): Runner {
  let running: Promise<Outcome> | undefined;
  return {
    async run({ job }, signal) {
      // Short runs never yield by themselves, and timers and signals would starve.
      await setImmediate(undefined, { signal });
      running = perform(scenario, topology, job, signal);
      return running;
    },
    async close() {
      await running;
    },
  };
}

/** Makes a series' runs until it has enough or the signal aborts, and leaves nothing running. */
export async function conduct(subject: Subject, series: Series, settings: Settings): Promise<void> {
  const { module } = subject;
  const { runtime, topology, signal } = settings;
  const shared = module && runtime && { runtime, name: module.name, hash: await fingerprintOf(module, topology) };
  if (signal?.aborted) return;
  const runners = Array.from({ length: Math.min(settings.workers, series.length) }, () =>
    module === undefined ? inThisThread(subject, settings) : new Thread({ modules: [module], topology }),
  );
  const schedule = new Schedule(series);
  setMaxListeners(0, schedule.signal);
  const stopSharing = shared && share(schedule, runners, { ...shared, onWarning: settings.onWarning });
  for (const runner of shared ? [] : runners) {
    schedule.feed(async (index, job) => schedule.finish(index, await runner.run({ module: 0, job }, schedule.signal)));
  }
  signal?.addEventListener("abort", schedule.stop);
  try {
    await schedule.done;
  } finally {
    signal?.removeEventListener("abort", schedule.stop);
    await Promise.all([stopSharing?.(), ...runners.map((runner) => runner.close())]);
  }
}
