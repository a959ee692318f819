import type { Waiting } from "scel";
import { checkOptions, LimitError, nonNegative } from "#knowledge";
import { digestOf } from "./digest.ts";
import { resolveParams } from "./params.ts";
import { blame, type Sample, Sampler } from "./sampler.ts";
import { scenario as checked, checkRecord, type Metrics, type Scenario, ScenarioError } from "./scenario.ts";
import { type Simulation, Simulator, toSeed } from "./simulation.ts";

export interface ScenarioOptions<Params = object> {
  readonly seed?: number | undefined;
  readonly until?: number | undefined;
  readonly params?: Partial<Params>;
  /** Overrides the radio range of the scenario's world. */
  readonly range?: number | undefined;
  /** Called after each sample. Looking at the simulation from here does not change the run. */
  readonly onSample?: (sample: Sample, sim: Simulation) => void;
}

export interface ScenarioResult {
  readonly seed: number;
  readonly time: number;
  readonly params: object;
  /** The last sample's. */
  readonly metrics: Sample["metrics"];
  /** The time at which each goal was first met, or null. */
  readonly goals: { readonly [name: string]: number | null };
  /** A hash of every sample and of the components' final state. */
  readonly digest: string;
  readonly samples: readonly Sample[];
  /** What the agents were waiting for at the end. */
  readonly waiting: readonly Waiting[];
}

const MOST_SAMPLES = 5_000_000;

function durationOf(scenario: Scenario, until = scenario.until): { until: number; period: number } {
  const period = scenario.sample ?? 1000;
  if (until === undefined || until === Infinity)
    throw new ScenarioError("the run has no end; give the scenario an until");
  if (nonNegative(until, "until") / period <= MOST_SAMPLES) return { until, period };
  throw new LimitError(
    `a run to ${until} ms takes more than ${MOST_SAMPLES} samples; shorten it or raise the scenario's sample`,
  );
}

function worldOf(scenario: Scenario, params: object, seed: number | undefined, range: number | undefined): Simulator {
  try {
    const world = scenario.world?.(params) ?? {};
    checkRecord(world, "what it returns");
    return new Simulator({ ...world, seed: seed ?? world.seed, range: range ?? world.range });
  } catch (error) {
    return blame("the scenario's world", error);
  }
}

/**
 * Runs a scenario once, as `scel sim` does.
 *
 * @example const { metrics, goals } = await runScenario(swarm, { seed: 7, params: { robots: 100 } });
 */
export async function runScenario<Params extends object, M extends Metrics>(
  definition: Scenario<Params, M>,
  options: ScenarioOptions<Params> = {},
): Promise<ScenarioResult> {
  checkOptions(options, ["seed", "until", "params", "range", "onSample"], "runScenario");
  const scenario: Scenario = checked(definition);
  const { until, period } = durationOf(scenario, options.until);
  const params = resolveParams(scenario.params ?? {}, options.params ?? {});
  const sim = worldOf(scenario, params, options.seed === undefined ? undefined : toSeed(options.seed), options.range);
  try {
    const sampler = await sim
      .prepare(async () => new Sampler((await scenario.setup(sim, params)) ?? {}, scenario.goals))
      .catch((error: unknown) => blame("the scenario's setup", error));
    const measure = (): Sample => {
      const sample = sampler.take(sim.now);
      options.onSample?.(sample, sim);
      return sample;
    };
    for (let n = Math.ceil(sim.now / period); n * period < until; n++) {
      await sim.advance(n * period);
      measure();
    }
    await sim.run({ until });
    const { metrics } = measure();
    const { samples, goals } = sampler;
    const waiting = sim.waiting().filter(({ agent }) => agent !== undefined);
    const digest = digestOf(samples, sim.components);
    return { seed: sim.seed, time: sim.now, params, metrics, goals, digest, samples, waiting };
  } finally {
    // By now the outcome is settled, and a failing clean-up must not replace it.
    await sim.close().catch(() => {});
  }
}
