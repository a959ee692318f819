import { setImmediate } from "node:timers/promises";
import type { Scenario } from "#sim";
import type { TopologySpec } from "#topology";
import { type Outcome, runJob } from "./job.ts";
import type { Runner } from "./runner.ts";

/** Makes the runs in the calling thread, for a scenario that no other thread can import. */
export function inThisThread(scenario: Scenario, topology: TopologySpec | undefined): Runner {
  let running: Promise<Outcome> | undefined;
  return {
    async run({ job }, signal) {
      // Short runs never yield by themselves, and timers and signals would starve.
      await setImmediate(undefined, { signal });
      running = runJob(scenario, topology, job, signal);
      return running;
    },
    async close() {
      await running;
    },
  };
}
