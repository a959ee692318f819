import type { ScenarioOptions } from "scel/sim";
import type { LoadedScenario } from "#experiments";
import { UsageError } from "./failure.ts";
import { duration, optional, wholeNumber } from "./flags.ts";
import { loadScenario } from "./load-scenario.ts";
import { settings } from "./settings.ts";
import { reachFrom, type TopologyFlags } from "./topology-flags.ts";

export interface ScenarioFlags extends TopologyFlags {
  readonly seed?: string;
  readonly until?: string;
  readonly set?: readonly string[];
}

interface Chosen extends Omit<ScenarioOptions, "onSample"> {
  readonly loaded: Required<LoadedScenario>;
  readonly until: number;
}

/** The scenario, and the options that `--seed` and the flags of `withScenario` stand for. */
export async function scenarioFrom(name: string, flags: ScenarioFlags): Promise<Chosen> {
  const seed = optional(flags.seed, (text) => wholeNumber("--seed", text));
  const reach = reachFrom(flags);
  const given = optional(flags.until, (text) => duration("--until", text));
  const loaded = await loadScenario(name);
  const params = settings(flags.set ?? [], loaded.scenario.params ?? {});
  const until = given ?? loaded.scenario.until;
  if (until === undefined) throw new UsageError(`${name} has no until; give it one, or pass --until`);
  return { loaded, seed, until, params, ...reach };
}
