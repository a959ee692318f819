import type { ScenarioOptions } from "scel/sim";
import type { Subject } from "#experiments";
import { UsageError } from "./failure.ts";
import { duration, optional, wholeNumber } from "./flags.ts";
import { loadSubject } from "./load-scenario.ts";
import { settings } from "./settings.ts";
import { reachFrom, type TopologyFlags } from "./topology-flags.ts";

export interface ScenarioFlags extends TopologyFlags {
  readonly seed?: string;
  readonly until?: string;
  readonly set?: readonly string[];
}

interface Chosen extends Omit<ScenarioOptions, "onSample"> {
  readonly subject: Required<Subject>;
  readonly until: number;
}

/** The scenario, and the options that `--seed` and the flags of `withScenario` stand for. */
export async function scenarioFrom(name: string, flags: ScenarioFlags): Promise<Chosen> {
  const seed = optional(flags.seed, (text) => wholeNumber("--seed", text));
  const reach = reachFrom(flags);
  const given = optional(flags.until, (text) => duration("--until", text));
  const subject = await loadSubject(name);
  const params = settings(flags.set ?? [], subject.scenario.params ?? {});
  const until = given ?? subject.scenario.until;
  if (until === undefined) throw new UsageError(`${name} has no until; give it one, or pass --until`);
  return { subject, seed, until, params, ...reach };
}
