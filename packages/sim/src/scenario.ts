import { checkFunction, checkOptions, describe, nonNegative, positive, suggest, toFlag } from "#base";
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
  /** Conditions on the metrics that must hold after every action, change of an attribute and timer. A broken one ends the run. */
  readonly invariants?: { readonly [name: string]: Goal<keyof M> };
  /** The simulation's options of these names, for a scenario whose `world` leaves them out. */
  readonly shuffle?: boolean;
  readonly spread?: boolean;
  view?(params: Params): View;
}

/** Declared as a method, so that a scenario with its own metrics is still a `Scenario`. */
type Goal<Name extends PropertyKey> = { holds(metrics: { readonly [K in Name]: number }): boolean }["holds"];

/** A scenario, its parameters or its set-up is at fault. If its own code threw, `cause` is what it threw. */
export class ScenarioError extends Error {
  override readonly name = "ScenarioError";
}

const KEYS = [
  "description",
  "params",
  "until",
  "sample",
  "world",
  "setup",
  "goals",
  "invariants",
  "shuffle",
  "spread",
  "view",
];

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
  const { invariants = {}, shuffle, spread } = definition;
  checkRecord(invariants, "a scenario's invariants");
  for (const [name, invariant] of Object.entries(invariants)) checkFunction(invariant, `invariant "${name}"`);
  toFlag(shuffle, "a scenario's shuffle");
  toFlag(spread, "a scenario's spread");
  return definition;
}

/** Checks a user's name for one of the scenario's goals. */
export function toGoal({ goals = {} }: Scenario, name: unknown): string {
  const known = Object.keys(goals);
  if (typeof name === "string" && known.includes(name)) return name;
  throw new ScenarioError(
    `unknown goal ${describe(name)}${known.length === 0 ? "; the scenario has none" : suggest(String(name), known)}`,
  );
}

/** The scenario that a module exports. */
export function defaultScenario(exports: { readonly default?: Scenario }): Scenario {
  if (exports.default === undefined)
    throw new TypeError("it has no default export; write export default scenario({ … })");
  return scenario(exports.default);
}
