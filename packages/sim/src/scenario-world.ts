import { basename } from "node:path";
import { LimitError, ParseError } from "#base";
import { TopologyError } from "#topology";
import { MapError, type MapSpec, toPlainMapSpec } from "#world";
import { blame } from "./sampler.ts";
import { checkRecord, type Scenario } from "./scenario.ts";
import { type Harness, type SimulationOptions, Simulator } from "./simulation.ts";

/** What replaces parts of a scenario's world. */
export interface WorldOverrides {
  readonly seed?: number | undefined;
  /** Overrides the radio range of the scenario's world. */
  readonly range?: number | undefined;
  /** Overrides the topology of the scenario's world, whose range then applies only if this one has positions alone. */
  readonly topology?: SimulationOptions["topology"];
  /** Overrides the map or the arena of the scenario's world. Its obstacles stay. */
  readonly map?: MapSpec | undefined;
  /** These override the scenario's own. */
  readonly shuffle?: boolean | undefined;
  readonly spread?: boolean | undefined;
}

/** The world that was used, after all overrides. */
export interface Conditions {
  /** Null where distance does not limit reach. */
  readonly range: number | null;
  /** Its generator or its file, or "given in code". */
  readonly topology: string | null;
  readonly map: string | null;
  readonly shuffle: boolean;
  readonly spread: boolean;
}

export interface ScenarioWorld {
  readonly sim: Simulator;
  readonly conditions: Conditions;
  /** The parameters as a result reports them. One that only gave the world a range that was then replaced has the new one. */
  readonly params: object;
}

function withMap(world: SimulationOptions, map: MapSpec | undefined): SimulationOptions {
  if (map === undefined) return world;
  const { arena: _replaced, ...rest } = world;
  return { ...rest, map };
}

function mapName(map: MapSpec): string {
  if (typeof map === "string") return map;
  return map instanceof URL ? decodeURIComponent(basename(map.pathname)) : mapName(map.image);
}

function conditionsOf(
  sim: Simulator,
  { topology, map, shuffle = false, spread = false }: SimulationOptions,
): Conditions {
  const { range } = sim.cores[0].environment;
  return {
    range: range < Infinity ? range : null,
    topology:
      typeof topology === "object" ? ("spec" in topology ? topology.spec : "given in code") : (topology ?? null),
    map: map === undefined ? null : mapName(map),
    shuffle,
    spread,
  };
}

/** Makes a scenario's simulation, still empty. */
export function worldOf(
  scenario: Scenario,
  params: object,
  overrides: WorldOverrides,
  harness: Harness,
): ScenarioWorld {
  const { seed, range, topology, map, shuffle, spread } = overrides;
  const plainMap = map === undefined ? undefined : toPlainMapSpec(map);
  let world: SimulationOptions | undefined;
  try {
    world = scenario.world?.(params) ?? {};
    checkRecord(world, "what it returns");
    const options = Object.assign({}, withMap(world, plainMap), {
      seed: seed ?? world.seed,
      shuffle: shuffle ?? world.shuffle ?? scenario.shuffle,
      spread: spread ?? world.spread ?? scenario.spread,
      // The world's range was chosen for other distances, and must not cut the links of a topology that replaces its own.
      range: range ?? (topology === undefined ? world.range : undefined),
      topology: topology ?? world.topology,
    });
    const sim = new Simulator(options, { spareRange: topology === undefined ? undefined : world.range, ...harness });
    const replaced = world.range !== undefined && Reflect.get(params, "range") === world.range;
    const used = replaced ? { ...params, range: sim.cores[0].environment.range } : params;
    return { sim, conditions: conditionsOf(sim, options), params: used };
  } catch (error) {
    // The scenario is not to blame for a topology or a map that replaces its own.
    const isOfOverride = (override: unknown, Own: new () => Error): boolean =>
      override !== undefined && [Own, ParseError, LimitError].some((Class) => error instanceof Class);
    if (world !== undefined && (isOfOverride(topology, TopologyError) || isOfOverride(map, MapError))) throw error;
    return blame("the scenario's world", error);
  }
}

/** The conditions that are worth stating, each as a name and a value. */
export function conditionRows({ range, topology, map, shuffle, spread }: Partial<Conditions>): [string, string][] {
  const rows = Object.entries({ range, topology, map, shuffle, spread });
  return rows.flatMap(([name, value]) => (value || value === 0 ? [[name, value === true ? "on" : String(value)]] : []));
}

/** The world that was used, as a sentence, if anything in it is worth stating. */
export function describeWorld(conditions: Partial<Conditions>): string[] {
  const parts = conditionRows(conditions).map(([name, value]) => (value === "on" ? name : `${name} ${value}`));
  return parts.length === 0 ? [] : [`With ${parts.join(", ")}.`];
}
