import { type Command, Option } from "commander";
import type { Output } from "../output.ts";

const TOKEN_NOTE = "\nIf the admin API has a token, SCEL_TOKEN must hold it.";

export function declareAdmin(program: Command, output: Output): void {
  const client = (name: string, description: string, example: string, json = "print one JSON document"): Command =>
    program
      .command(name)
      .description(description)
      .addOption(new Option("--admin <url>", "the admin API").env("SCEL_ADMIN").default("http://127.0.0.1:7070"))
      .option("--json", json)
      .addHelpText("after", `${TOKEN_NOTE}\n\nExample:\n  scel ${name} ${example}`);

  client("ls", "list the components of a live ensemble", "--where 'battery < 20'")
    .option("--where <predicate>", "only those that it selects")
    .option("--limit <n>", "at most this many")
    .action(async (flags) => (await import("../commands/ls.ts")).ls(flags, output));

  client("put", "put a tuple into a live ensemble", `'("regroup", 3)' --where 'task == 1'`)
    .argument("<tuple>", `such as '("job", 7)', or a JSON list`)
    .option("--to <id>", "the component that gets it")
    .option("--where <predicate>", "or the ensemble that does")
    .option("--ttl <time>", "it is gone after this long")
    .option("--delay <time>", "it shows only after this long")
    .action(async (tuple, flags) => (await import("../commands/act.ts")).put(tuple, flags, output));

  for (const [action, verb] of [
    ["get", "take"],
    ["qry", "read"],
  ] as const) {
    client(action, `${verb} a tuple from a live ensemble, waiting for one`, `'("job", ?n)' --from queue --timeout 5s`)
      .argument("<template>", `such as '("job", ?n:number)'`)
      .option("--from <id>", "the component that has it (default: any)")
      .option("--where <predicate>", "or the ensemble that does")
      .option("--timeout <time>", "give up after this long, with status 1")
      .action(async (template, flags) => (await import("../commands/act.ts")).read(action, template, flags, output));
  }

  client(
    "watch",
    "print a live ensemble's events",
    "--types denial --where 'task == 1'",
    "print each as a line of JSON",
  )
    .argument("[template]", "only events with a tuple that matches")
    .option("--where <predicate>", "only those that name a component which it selects")
    .option("--types <list>", "only these, such as action,denial")
    .option("--count <n>", "end after this many")
    .action(async (template, flags) => (await import("../commands/watch.ts")).watch(template, flags, output));
}
