import type { Command } from "commander";
import type { Output } from "../output.ts";

export function declareInit(program: Command, output: Output): void {
  program
    .command("init")
    .description("start a project with an agent, a policy, a scenario and a test")
    .argument("[folder]", "where to write it; no file that is there is changed", ".")
    .option("--json", "print one JSON document")
    .addHelpText("after", "\nExample:\n  scel init fleet")
    .action(async (folder) => (await import("../commands/init.ts")).init(folder, output));
}
