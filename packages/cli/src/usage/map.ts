import type { Command } from "commander";
import { MAP_FORMS, withScale } from "../flag-groups/map.ts";
import type { Output } from "../output.ts";

export function declareMap(program: Command, output: Output): void {
  withScale(program.command("map"))
    .description("show a map's size, and how much of it is free")
    .argument("<file>", MAP_FORMS)
    .option("--json", "print one JSON document")
    .addHelpText("after", "\nExamples:\n  scel map depot.yaml\n  scel map floor.png --scale 0.05")
    .action(async (file, flags) => (await import("../commands/map.ts")).map(file, flags, output));
}
