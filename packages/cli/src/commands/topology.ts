import { formatNumber } from "#sim";
import { layOut, type Survey, survey } from "#topology";
import { optional, wholeNumber } from "../flags.ts";
import { formatBounds } from "../format-bounds.ts";
import type { Output } from "../output.ts";
import { columns, formatCount } from "../terminal-text.ts";
import { reachFrom, type TopologyFlags } from "../topology-flags.ts";

interface Flags extends TopologyFlags {
  readonly seed?: string;
}

function figures(found: Survey): string[][] {
  const { nodes, components, largest, isolated, degree, placed, attributes } = found;
  const parted = components > 1;
  const parts = `; the largest has ${formatCount(largest, "node")}, and ${formatNumber(isolated)} of them only one`;
  const bounds = formatBounds(found.bounds);
  return [
    ["nodes", formatNumber(nodes)],
    ["links", formatNumber(found.links)],
    ["components", `${formatNumber(components)}${parted ? parts : ""}`],
    [
      "diameter",
      `${formatCount(found.diameter, "hop")}${parted ? " within a component; between them there is no path" : ""}`,
    ],
    ["degree", `${formatNumber(degree.min)} to ${formatNumber(degree.max)}, mean ${formatNumber(degree.mean)}`],
    ["positions", placed === 0 ? "none" : `${bounds}${placed < nodes ? `, for ${formatCount(placed, "node")}` : ""}`],
    ["attributes", attributes.join(", ") || "none"],
  ];
}

export function topology(spec: string, flags: Flags, output: Output): void {
  const { topology = spec, range } = reachFrom({ ...flags, topology: spec });
  const seed = optional(flags.seed, (text) => wholeNumber("--seed", text));
  const found = survey(layOut(topology, { range, seed }));
  output.result({ topology: spec, range: range ?? null, ...found }, () => [
    range === undefined ? spec : `${spec} at a range of ${range}`,
    ...columns(figures(found)),
    ...(found.notes.length > 0 ? ["", ...found.notes.map((note) => `  ${note}`)] : []),
  ]);
}
