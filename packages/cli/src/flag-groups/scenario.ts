import type { Command } from "commander";
import { BUNDLED } from "../bundled.ts";
import { collect } from "./collect.ts";
import { withMap } from "./map.ts";
import { withTopology } from "./topology.ts";

/** Adds the scenario, and the flags that shape a run of it. */
export function withScenario(command: Command): Command {
  return withMap(withTopology(command))
    .argument("<scenario>", `a .ts or .js file, or one of ${[...BUNDLED.keys()].join(", ")}`)
    .option("--until <time>", "when to stop, such as 500ms, 90s, 5m or 2h")
    .option("--set <name=value>", "change a parameter; may be repeated", collect);
}
