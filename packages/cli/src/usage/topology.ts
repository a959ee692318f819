import type { Command } from "commander";
import { TOPOLOGY_FORMS, withRangeAndFileFlags } from "../flag-groups/topology.ts";
import type { Output } from "../output.ts";

export function declareTopology(program: Command, output: Output): void {
  withRangeAndFileFlags(program.command("topology"))
    .description("count a topology's nodes, links and components, and show how its file is read")
    .argument("<topology>", `${TOPOLOGY_FORMS}; - is standard input`)
    .option("--seed <n>", "places the nodes of random:N as in a simulation with this seed (default: 1)")
    .option("--json", "print one JSON document")
    .addHelpText("after", "\nExample:\n  scel topology motes.csv --range 6")
    .action(async (spec, flags) => (await import("../commands/topology.ts")).topology(spec, flags, output));
}
