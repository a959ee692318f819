import { fileURLToPath } from "node:url";
import type { ScenarioOptions } from "scel/sim";
import type { LoadedScenario } from "#experiments";
import { filesOfMap } from "#world";
import { UsageError } from "./failure.ts";
import { duration, optional, wholeNumber } from "./flags.ts";
import { loadScenario } from "./load-scenario.ts";
import { type MapFlags, mapFrom } from "./map-flags.ts";
import { settings } from "./settings.ts";
import { reachFrom, type TopologyFlags } from "./topology-flags.ts";

export interface ScenarioFlags extends TopologyFlags, MapFlags {
  readonly seed?: string;
  readonly until?: string;
  readonly set?: readonly string[];
  readonly shuffle?: boolean;
  readonly spread?: boolean;
}

interface Chosen extends Omit<ScenarioOptions, "onSample"> {
  readonly loaded: Required<LoadedScenario>;
  readonly until: number;
  /** The files that the run reads, and that no output may overwrite. */
  readonly inputs: readonly (string | undefined)[];
}

/** The scenario, and the options that `--seed` and the flags of `withScenario` stand for. */
export async function scenarioFrom(name: string, flags: ScenarioFlags, usualUntil?: number): Promise<Chosen> {
  const seed = optional(flags.seed, (text) => wholeNumber("--seed", text));
  const reach = reachFrom(flags);
  const map = mapFrom(flags);
  const given = optional(flags.until, (text) => duration("--until", text));
  const loaded = await loadScenario(name);
  const params = settings(flags.set ?? [], loaded.scenario.params ?? {});
  const until = given ?? usualUntil ?? loaded.scenario.until;
  if (until === undefined) throw new UsageError(`${name} has no until; give it one, or pass --until`);
  const inputs = [fileURLToPath(loaded.module.url), flags.topology, ...(map === undefined ? [] : filesOfMap(map))];
  const { shuffle, spread } = flags;
  return { loaded, inputs, seed, until, params, map, ...reach, ...(shuffle !== undefined && { shuffle }), spread };
}
