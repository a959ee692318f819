#!/usr/bin/env node
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { explainFailure, UsageError } from "./failure.ts";
import { Output } from "./output.ts";
import { declareAdmin } from "./usage/admin.ts";
import { declareAgapia } from "./usage/agapia.ts";
import { declareExperiments } from "./usage/experiments.ts";
import { declarePatterns } from "./usage/patterns.ts";
import { declarePolicy } from "./usage/policy.ts";
import { declareServe } from "./usage/serve.ts";
import { declareSim } from "./usage/sim.ts";
import { declareTopology } from "./usage/topology.ts";

const { version } = createRequire(import.meta.url)("scel/package.json") as { version: string };
const output = new Output(process.argv.includes("--json"));

const program = new Command("scel")
  .description("Run ensembles of components that find each other by their attributes.")
  .version(version)
  .exitOverride()
  .configureOutput({ writeOut: (text) => output.write(text), outputError: () => {} });

// Each command loads its code only when it runs, so that --help starts at once.
declareSim(program, output);
declareExperiments(program, output);
declareTopology(program, output);
declareServe(program, output);
declareAdmin(program, output);
declarePolicy(program, output);
declarePatterns(program, output);
declareAgapia(program, output);

function fail(error: unknown): Promise<never> {
  if (error instanceof CommanderError && error.code === "commander.help")
    return output.exit(error.exitCode === 0 ? 0 : 2);
  if (error instanceof CommanderError && error.exitCode === 0) return output.exit(0);
  const failure = explainFailure(
    error instanceof CommanderError ? new UsageError(error.message.replace(/^error: /, "")) : error,
  );
  output.failure(failure.message);
  return output.exit(failure.status);
}

// Errors are placed by the first frame in the user's code, which may lie deeper than the usual ten.
Error.stackTraceLimit = 40;
process.on("uncaughtException", fail);
// Node would otherwise exit with 0 in silence.
process.once("beforeExit", () =>
  fail(new UsageError("the file awaits something that can never happen; leave actions that wait to an agent")),
);
program.parseAsync().then(() => output.exit(Number(process.exitCode ?? 0)), fail);
