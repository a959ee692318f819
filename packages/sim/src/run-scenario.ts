import type { Metrics, Scenario } from "./scenario.ts";
import { type ScenarioOptions, type ScenarioResult, ScenarioRun } from "./scenario-run.ts";

/**
 * Runs a scenario once, as `scel sim` does.
 *
 * @example const { metrics, goals } = await runScenario(swarm, { seed: 7, params: { robots: 100 } });
 */
export async function runScenario<Params extends object, M extends Metrics>(
  definition: Scenario<Params, M>,
  options: ScenarioOptions<Params> = {},
): Promise<ScenarioResult> {
  const run = new ScenarioRun(definition, options);
  try {
    return await run.finish();
  } finally {
    await run.close();
  }
}
