import type { Waiting } from "scel";
import { NEXT_ROUND } from "#agents";
import { LimitError, nonNegative, ParseError } from "#base";
import { TopologyError, toSeed } from "#topology";
import { MapError, type MapSpec, toPlainMapSpec } from "#world";
import { digestOf } from "./digest.ts";
import { resolveParams } from "./params.ts";
import { blame, type Sample, Sampler } from "./sampler.ts";
import { scenario as checked, checkRecord, type Scenario, ScenarioError } from "./scenario.ts";
import { type Simulation, type SimulationOptions, Simulator } from "./simulation.ts";
import { toView, type View } from "./view.ts";

export interface ScenarioOptions<Params = object> {
  readonly seed?: number | undefined;
  readonly until?: number | undefined;
  readonly params?: Partial<Params>;
  /** Overrides the radio range of the scenario's world. */
  readonly range?: number | undefined;
  /** Overrides the topology of the scenario's world, whose range then applies only if this one has positions alone. */
  readonly topology?: SimulationOptions["topology"];
  /** Overrides the map or the arena of the scenario's world. Its obstacles stay. */
  readonly map?: MapSpec | undefined;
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

function withMap(world: SimulationOptions, map: MapSpec | undefined): SimulationOptions {
  if (map === undefined) return world;
  const { arena: _replaced, ...rest } = world;
  return { ...rest, map };
}

function worldOf(scenario: Scenario, params: object, { seed, range, topology, map }: ScenarioOptions): Simulator {
  const plainMap = map === undefined ? undefined : toPlainMapSpec(map);
  let world: SimulationOptions | undefined;
  try {
    world = scenario.world?.(params) ?? {};
    checkRecord(world, "what it returns");
    const seeded = { ...withMap(world, plainMap), seed: seed ?? world.seed };
    if (topology === undefined) return new Simulator({ ...seeded, range: range ?? world.range });
    // The world's range was chosen for other distances, and must not cut the links of a topology that replaces its own.
    return new Simulator({ ...seeded, range, topology }, world.range);
  } catch (error) {
    // The scenario is not to blame for a topology or a map that replaces its own.
    const isOfOverride = (override: unknown, Own: new () => Error): boolean =>
      override !== undefined && [Own, ParseError, LimitError].some((Class) => error instanceof Class);
    if (world !== undefined && (isOfOverride(topology, TopologyError) || isOfOverride(map, MapError))) throw error;
    return blame("the scenario's world", error);
  }
}

/** What a scenario's `view` gives, checked. */
export function viewOf(scenario: Scenario, params: object): View {
  try {
    return toView(scenario.view?.(params) ?? {});
  } catch (error) {
    return blame("the scenario's view", error);
  }
}

/** One run of a scenario. However its owner cuts the time into steps, the samples and the digest are the same. */
export class ScenarioRun {
  readonly sim: Simulator;
  readonly scenario: Scenario;
  readonly params: object;
  readonly until: number;
  /** Milliseconds between samples. */
  readonly period: number;
  readonly #onSample: ScenarioOptions["onSample"];
  #sampler: Sampler | undefined;
  #next = 0;

  /** Makes the world, still empty. Whoever makes a run must `close` it. */
  constructor(definition: Scenario, options: ScenarioOptions) {
    this.scenario = checked(definition);
    const { until, period } = durationOf(this.scenario, options.until);
    const seed = options.seed === undefined ? undefined : toSeed(options.seed);
    this.until = until;
    this.period = period;
    this.params = resolveParams(this.scenario.params ?? {}, options.params ?? {});
    this.sim = worldOf(this.scenario, this.params, { ...options, seed });
    this.#onSample = options.onSample;
  }

  get samples(): readonly Sample[] {
    return this.#sampler?.samples ?? [];
  }

  /** The time at which each goal was first met so far, or null. */
  get goals(): ScenarioResult["goals"] {
    return this.#sampler?.goals ?? {};
  }

  /** Populates the world, unless that has been done. */
  async setUp(): Promise<Sampler> {
    if (this.#sampler !== undefined) return this.#sampler;
    const { sim, scenario, params } = this;
    this.#sampler = await sim
      .prepare(async () => new Sampler((await scenario.setup(sim, params)) ?? {}, scenario.goals))
      .catch((error: unknown) => blame("the scenario's setup", error));
    // A fault in the view shows now, and not after a long run or only once somebody asks for a picture.
    viewOf(scenario, params);
    this.#next = Math.ceil(sim.now / this.period);
    return this.#sampler;
  }

  /** Advances to a time, at most `until`, and takes the samples on the way. The last sample is left to `finish`. */
  async advance(time: number): Promise<void> {
    const sampler = await this.setUp();
    const { sim, period, until } = this;
    for (; this.#next * period < until && this.#next * period <= time; this.#next++) {
      await sim.advance(this.#next * period);
      this.#measure(sampler);
    }
    if (time > sim.now && time < until) await sim.advance(time);
  }

  async finish(): Promise<ScenarioResult> {
    const { sim, until, params } = this;
    const sampler = await this.setUp();
    await this.advance(until);
    await sim.run({ until });
    const { metrics } = this.#measure(sampler);
    const { samples, goals } = sampler;
    const waiting = sim.waiting().filter(({ agent, waitsFor }) => agent !== undefined && waitsFor !== NEXT_ROUND);
    const digest = digestOf(samples, sim.components);
    return { seed: sim.seed, time: sim.now, params, metrics, goals, digest, samples, waiting };
  }

  /** Never rejects: by now the outcome is settled, and a failing clean-up must not replace it. */
  async close(): Promise<void> {
    await this.sim.close().catch(() => {});
  }

  #measure(sampler: Sampler): Sample {
    const sample = sampler.take(this.sim.now);
    this.#onSample?.(sample, this.sim);
    return sample;
  }
}
