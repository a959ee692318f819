import type { Command } from "commander";
import { BUNDLED } from "../bundled.ts";
import type { Output } from "../output.ts";
import { withLiveAdmin } from "./admin.ts";
import { collect } from "./collect.ts";
import { withTopology } from "./topology.ts";

export function declareSim(program: Command, output: Output): void {
  withLiveAdmin(withTopology(program.command("sim")))
    .description("run a scenario once, in the simulator")
    .argument("<scenario>", `a .ts or .js file, or one of ${[...BUNDLED.keys()].join(", ")}`)
    .option("--seed <n>", "the same seed gives the same run (default: 1)")
    .option("--until <time>", "when to stop, such as 500ms, 90s, 5m or 2h")
    .option("--set <name=value>", "change a parameter; may be repeated", collect)
    .option("--csv <file>", "write every sample as CSV")
    .option("--report <file>", "write an HTML page with the arena, the tracks and the metrics")
    .option("--json", "print one JSON document")
    .addHelpText("after", "\nExample:\n  scel sim swarm --seed 7 --set robots=100 --until 30m --report swarm.html")
    .action(async (name, flags) => (await import("../commands/sim.ts")).sim(name, flags, output));
}
