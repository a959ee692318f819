import type { Command } from "commander";
import { withTopology } from "../flag-groups/topology.ts";
import type { Output } from "../output.ts";

const EXAMPLES = `
Examples:
  scel patterns conflict.ldp --topology grid:10x10 --init leaders.json
  scel patterns tree.ldp --topology random:200 --range 150 --init root.json --ticks 40 --json`;

export function declarePatterns(program: Command, output: Output): void {
  withTopology(program.command("patterns"))
    .description("run a program in L on a topology, and count its matches and messages")
    .argument("<file>", "the program, or - for standard input")
    .option("--ticks <n>", "how many ticks to run (default: until no variable changes, at most 1000)")
    .option("--init <file>", 'JSON with variables by node id, which override those under "*"')
    .option("--nonlinear", "let a neighbour of any earlier slot fill the next one")
    .option("--snapshot", "search with LDP-Snapshot")
    .option("--functions <file>", "a .ts or .js file that exports the host functions")
    .option("--seed <n>", "the same seed gives the same run (default: 1)")
    .option("--hops-per-tick <n>", "the most messages that one tick may take (default: 5000000)")
    .option("--json", "print one JSON document")
    .addHelpText("after", EXAMPLES)
    .action(async (file, flags) => (await import("../commands/patterns.ts")).patterns(file, flags, output));
}
