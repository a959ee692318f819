import type { Command } from "commander";
import type { Output } from "../output.ts";

/** Adds the flags that say who reaches whom. */
export function withTopology(command: Command): Command {
  return command
    .option("--topology <spec>", "grid:10x10, line:N, ring:N, random:N, or a file of positions or links")
    .option("--range <distance>", "the radio range");
}

export function declareTopology(_program: Command, _output: Output): void {}
