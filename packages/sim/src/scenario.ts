import { checkFunction, checkOptions, describe, nonNegative, positive } from "#base";
import type { Simulation, SimulationOptions } from "./simulation.ts";
import type { View } from "./view.ts";

/** Functions that measure the simulation, by name. */
export type Metrics = { readonly [name: string]: () => number };

export interface Scenario<Params extends object = object, M extends Metrics = Metrics> {
  /** One line on what it shows. */
  readonly description?: string;
  /** The defaults. `--set` takes each one's type. */
  readonly params?: Params;
  /** How long a run lasts, in milliseconds. */
  readonly until?: number;
  /** Milliseconds between samples. The default is 1,000. */
  readonly sample?: number;
  /** The simulation's options. */
  world?(params: Params): SimulationOptions;
  /** Populates the simulation, and returns its metrics. */
  setup(sim: Simulation, params: Params): M | Promise<M> | void | Promise<void>;
  /** Conditions on a sample. A run reports when each was first met. */
  readonly goals?: { readonly [name: string]: Goal<keyof M> };
  view?(params: Params): View;
}

/** Declared as a method, so that a scenario with its own metrics is still a `Scenario`. */
type Goal<Name extends PropertyKey> = { holds(metrics: { readonly [K in Name]: number }): boolean }["holds"];

/** A scenario, its parameters or its set-up is at fault. If its own code threw, `cause` is what it threw. */
export class ScenarioError extends Error {
  override readonly name = "ScenarioError";
}

const KEYS = ["description", "params", "until", "sample", "world", "setup", "goals", "view"];

export function checkRecord(input: unknown, name: string): void {
  if (typeof input !== "object" || input === null || Array.isArray(input)) {
    throw new TypeError(`${name} must be an object, not ${describe(input)}`);
  }
}

/**
 * Describes an experiment for `scel sim`. Make it a module's default export.
 *
 * @example
 * export default scenario({
 *   params: { robots: 50 },
 *   until: 60_000,
 *   setup: (sim, params) => ({ arrived: populate(sim, params.robots) }),
 *   goals: { quarter: (metrics) => metrics.arrived >= 0.25 },
 * });
 */
export function scenario<Params extends object = object, M extends Metrics = Metrics>(
  definition: Scenario<Params, M>,
): Scenario<Params, M> {
  checkOptions(definition, KEYS, "a scenario");
  const { description = "", params = {}, until = 0, sample = 1, goals = {}, setup, world, view } = definition;
  if (typeof description !== "string")
    throw new TypeError(`a scenario's description must be a string, not ${describe(description)}`);
  checkRecord(params, "a scenario's params");
  nonNegative(until, "a scenario's until");
  positive(sample, "a scenario's sample");
  checkFunction(setup, "a scenario's setup");
  if (world !== undefined) checkFunction(world, "a scenario's world");
  if (view !== undefined) checkFunction(view, "a scenario's view");
  checkRecord(goals, "a scenario's goals");
  for (const [name, goal] of Object.entries(goals)) checkFunction(goal, `goal "${name}"`);
  return definition;
}

/** The scenario that a module exports. */
export function defaultScenario(exports: { readonly default?: Scenario }): Scenario {
  if (exports.default === undefined)
    throw new TypeError("it has no default export; write export default scenario({ … })");
  return scenario(exports.default);
}
