import { type Command, Option } from "commander";

type Flags = readonly (readonly [flag: string, meaning: string])[];

/** The flags that settle how any table is read. */
export const TABLE_FLAGS: Flags = [
  ["--header", "the table's first row names its columns"],
  ["--no-header", "the table's first row is data"],
  ["--skip <lines>", "leave out so many lines above the table"],
  ["--separator <char>", "one character, tab or space"],
  ["--decimal <mark>", "point or comma"],
];

/** Adds flags that the help shows under a heading of their own. */
export function withFlagGroup(command: Command, heading: string, flags: Flags): Command {
  for (const [flag, meaning] of flags) command.addOption(new Option(flag, meaning).helpGroup(heading));
  return command;
}
