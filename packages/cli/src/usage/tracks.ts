import type { Command } from "commander";
import { TABLE_FLAGS, withFlagGroup } from "../flag-groups/tables.ts";
import type { Output } from "../output.ts";

const FILE_FLAGS = [
  ["--format <name>", "table, ns2, bonnmotion, bonnmotion-3d or gpx"],
  ["--columns <list>", "all of them in order, as in id,time,-,x,y; or some, as in time=stamp,x=3,y=4"],
  ...TABLE_FLAGS,
  ["--time-unit <unit>", "ns, us, ms, s, min, h or d: the unit of a table's times (default: s)"],
  ["--dates <order>", "dmy or mdy: how to read a date such as 01/02/2024"],
  ["--geo <unit>", "m, km or degrees: the unit in which to measure longitudes and latitudes (default: m)"],
] as const;

export function declareTracks(program: Command, output: Output): void {
  withFlagGroup(program.command("tracks"), "For a file that is ambiguous:", FILE_FLAGS)
    .description("count a file's tracks and points, and show how it is read")
    .argument("<file>", "ns-2 movements, BonnMotion, GPX, or a table of time, x, y and id; - is standard input")
    .option("--interval <time>", "the time between points or frames, for a track without times, such as 40ms or 1s")
    .option("--json", "print one JSON document")
    .addHelpText("after", "\nExamples:\n  scel tracks walk.gpx\n  scel tracks beetle.csv --interval 20ms")
    .action(async (file, flags) => (await import("../commands/tracks.ts")).tracks(file, flags, output));
}
