import { checkOptions } from "#base";
import { Inspection, type InspectionOptions } from "./export/inspection.ts";
import type { Metrics, Scenario } from "./scenario.ts";
import { type ScenarioOptions, type ScenarioResult, ScenarioRun } from "./scenario-run.ts";

const OPTIONS = ["seed", "until", "params", "range", "topology", "map", "onSample", "trace", "attributes"];

/** Takes a run to its end by `finish`, with the files that the options ask for, which a failed run writes too. */
export async function runInspected(
  definition: Scenario,
  { trace, attributes, onSample, ...options }: ScenarioOptions & InspectionOptions,
  finish: (run: ScenarioRun) => Promise<ScenarioResult>,
): Promise<ScenarioResult> {
  let inspection: Inspection | undefined;
  const run = new ScenarioRun(definition, {
    ...options,
    onSample(sample, sim) {
      inspection?.sample();
      onSample?.(sample, sim);
    },
  });
  try {
    inspection = new Inspection(run.sim, { trace, attributes });
    return await finish(run).finally(inspection.close);
  } finally {
    await run.close();
  }
}

/**
 * Runs a scenario once, as `scel sim` does.
 *
 * @example const { metrics, goals } = await runScenario(swarm, { seed: 7, params: { robots: 100 }, trace: "7.jsonl" });
 */
export async function runScenario<Params extends object, M extends Metrics>(
  definition: Scenario<Params, M>,
  options: ScenarioOptions<Params> & InspectionOptions = {},
): Promise<ScenarioResult> {
  checkOptions(options, OPTIONS, "runScenario");
  return runInspected(definition, options, (run) => run.finish());
}
