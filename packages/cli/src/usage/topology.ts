import { type Command, Option } from "commander";
import type { Output } from "../output.ts";

const SPEC = "grid:10x10, line:N, ring:N, random:N, or a file of positions or links";

const FILE_FLAGS = [
  ["--format <name>", "positions, edges, json, gml or graphml"],
  ["--columns <list>", "all of them in order, as in id,-,x,y; or some, as in id=mac,x=3,y=4"],
  ["--header", "the table's first row names its columns"],
  ["--no-header", "the table's first row is data"],
  ["--skip <lines>", "leave out so many lines above the table"],
  ["--separator <char>", "one character, tab or space"],
  ["--decimal <mark>", "point or comma"],
  ["--links-by <what>", "id or index: how the links of JSON name their nodes"],
  ["--geo <unit>", "m, km or degrees: the unit in which to measure longitudes and latitudes"],
  ["--max-nodes <n>", "raise the limit of 1,000,000 nodes"],
  ["--max-links <n>", "raise the limit of 10,000,000 links"],
] as const;

function withReading(command: Command): Command {
  command.option("--range <distance>", "the radio range");
  for (const [flag, meaning] of FILE_FLAGS)
    command.addOption(new Option(flag, meaning).helpGroup("For a topology that is ambiguous or large:"));
  return command;
}

/** Adds the flags that say who reaches whom. */
export function withTopology(command: Command): Command {
  return withReading(command.option("--topology <spec>", SPEC));
}

export function declareTopology(program: Command, output: Output): void {
  withReading(program.command("topology"))
    .description("count a topology's nodes, links and components, and show how its file is read")
    .argument("<topology>", `${SPEC}; - is standard input`)
    .option("--seed <n>", "places the nodes of random:N as in a simulation with this seed (default: 1)")
    .option("--json", "print one JSON document")
    .addHelpText("after", "\nExample:\n  scel topology motes.csv --range 6")
    .action(async (spec, flags) => (await import("../commands/topology.ts")).topology(spec, flags, output));
}
