import { setImmediate } from "node:timers/promises";
import type { Scenario } from "#sim";
import { type Outcome, runJob } from "./job.ts";
import type { Overrides } from "./overrides.ts";
import type { Runner } from "./runner.ts";

/** Makes the runs in the calling thread, for a scenario that no other thread can import. */
export function inThisThread(scenario: Scenario, overrides: Overrides): Runner {
  let running: Promise<Outcome> | undefined;
  return {
    async run({ job }, signal) {
      // Short runs never yield by themselves, and timers and signals would starve.
      await setImmediate(undefined, { signal });
      running = runJob(scenario, overrides, job, signal);
      return running;
    },
    async close() {
      await running;
    },
  };
}
