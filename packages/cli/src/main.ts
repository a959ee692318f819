#!/usr/bin/env node
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { explainFailure, UsageError } from "./failure.ts";
import { Output } from "./output.ts";
import { declareProgram } from "./usage/program.ts";

const { version } = createRequire(import.meta.url)("scel/package.json") as { version: string };
const output = new Output(process.argv.includes("--json"));

const program = new Command("scel")
  .version(version)
  .exitOverride()
  .configureOutput({ writeOut: (text) => output.write(text), outputError: () => {} });
declareProgram(program, output);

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
