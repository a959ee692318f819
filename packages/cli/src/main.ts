#!/usr/bin/env node
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { BUNDLED } from "./bundled.ts";
import { explainFailure, UsageError } from "./failure.ts";
import { Output } from "./output.ts";

const { version } = createRequire(import.meta.url)("scel/package.json") as { version: string };
const output = new Output(process.argv.includes("--json"));
const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

const program = new Command("scel")
  .description("Run ensembles of components that find each other by their attributes.")
  .version(version)
  .exitOverride()
  .configureOutput({ writeOut: (text) => output.write(text), outputError: () => {} });

// Each command loads its code only when it runs, so that --help starts at once.
program
  .command("sim")
  .description("run a scenario once, in the simulator")
  .argument("<scenario>", `a .ts or .js file, or one of ${[...BUNDLED.keys()].join(", ")}`)
  .option("--seed <n>", "the same seed gives the same run (default: 1)")
  .option("--until <time>", "when to stop, such as 500ms, 90s, 5m or 2h")
  .option("--set <name=value>", "change a parameter; may be repeated", collect)
  .option("--range <distance>", "the radio range")
  .option("--csv <file>", "write every sample as CSV")
  .option("--report <file>", "write an HTML page with the arena, the tracks and the metrics")
  .option("--json", "print one JSON document")
  .addHelpText("after", "\nExample:\n  scel sim swarm --seed 7 --set robots=100 --until 30m --report swarm.html")
  .action(async (name, flags) => (await import("./commands/sim.ts")).sim(name, flags, output));

program
  .command("serve")
  .description("run a file's components on the network, until SIGINT or SIGTERM")
  .argument("<file>", "a .ts or .js file whose default export receives the runtime and the --set values")
  .option("--set <name=value>", "pass a value; may be repeated", collect)
  .option("--listen <url>", "listen on tcp://, tls://, ws:// or wss://; may be repeated", collect)
  .option("--peer <url>", "dial one of those, or nats://; may be repeated", collect)
  .option("--advertise <url>", "what others are told to dial, if not --listen; may be repeated", collect)
  .option("--discovery <url>", "find peers by a UDP beacon, such as udp://192.168.1.255:7400")
  .option("--store <folder>", "where durable components keep their tuples")
  .option("--session-timeout <time>", "the silence after which a peer counts as gone (default: 30s)")
  .option("--cert <file>", "the certificate for tls:// and wss://")
  .option("--key <file>", "its private key")
  .option("--ca <file>", "the authority to trust when dialling")
  .option("--json", "print one line of JSON once ready")
  .addHelpText(
    "after",
    "\nBeyond loopback, SCEL_SECRET must hold the ensemble's secret.\n\nExample:\n  scel serve queue.ts --listen tcp://127.0.0.1:7000 --store ./data",
  )
  .action(async (file, flags) => (await import("./commands/serve.ts")).serve(file, flags, output));

const policy = program.command("policy").description("check a SACPL policy, or ask it for a decision");
policy
  .command("check")
  .description("report errors, and rules that can never matter")
  .argument("<file>", "the policy, or - for standard input")
  .option("--json", "print one JSON document")
  .addHelpText("after", "\nExample:\n  scel policy check guards.sacpl")
  .action(async (file) => (await import("./commands/policy.ts")).check(file, output));
policy
  .command("decide")
  .description("decide one request, and show the rules that applied")
  .argument("<file>", "the policy")
  .argument("<request>", "JSON with action, item, subject and object; or a file of it, or - for standard input")
  .option("--json", "print one JSON document")
  .addHelpText(
    "after",
    `\nExample:\n  scel policy decide guards.sacpl '{"action": "get", "item": ["key", 7], "subject": {"id": "r1"}}'`,
  )
  .action(async (file, request) => (await import("./commands/policy.ts")).decide(file, request, output));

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
