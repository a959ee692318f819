import { checkOptions, describe, nonNegative, quote, toLimits } from "#knowledge";
import { Draft } from "./draft.ts";
import { generate } from "./generators.ts";
import { copyGiven } from "./given.ts";
import { Layout } from "./layout.ts";
import { toSeed } from "./seed.ts";
import { type Topology, TopologyError, type TopologyOptions, type TopologySpec } from "./topology.ts";

const SOURCE_OPTIONS = ["limits"];

/** Loads a topology for a host or a command. */
export function layOut(spec: TopologySpec, options: TopologyOptions): Layout {
  const limits = toLimits(options.limits);
  const range = nonNegative(options.range ?? Infinity, "range");
  if (typeof spec === "string") {
    const draft = new Draft(spec, limits);
    if (!generate(draft, { range, seed: toSeed(options.seed) }))
      throw new TopologyError(`unknown topology ${quote(spec)}`);
    return new Layout(draft, range);
  }
  if (typeof spec === "object" && spec !== null && "spec" in spec) {
    checkOptions(spec, ["spec", ...SOURCE_OPTIONS], "topology");
    if (typeof spec.spec !== "string")
      throw new TypeError(`topology.spec must be a string, not ${describe(spec.spec)}`);
    return layOut(spec.spec, { ...options, ...spec, limits: { ...limits, ...spec.limits } });
  }
  const draft = new Draft("the topology", limits);
  copyGiven(draft, spec);
  return new Layout(draft, options.range ?? nonNegative(spec.range ?? Infinity, "topology.range"));
}

/**
 * Generates a topology or reads it from a file. Its ids are unique, and it has no self-link and no link twice.
 *
 * @example const { nodes, links } = loadTopology("motes.csv", { range: 6 });
 */
export function loadTopology(spec: TopologySpec, options: TopologyOptions = {}): Topology {
  checkOptions(options, ["range", "seed", ...SOURCE_OPTIONS], "loadTopology");
  return Object.freeze({ ...layOut(spec, options).topology });
}
