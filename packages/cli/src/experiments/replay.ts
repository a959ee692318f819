import type { ScenarioFlags } from "../scenario-flags.ts";

const BARE = /^[\w@%+:,./-][\w@%+=:,./-]*$/;
/** What a terminal would obey or hide, and so cannot be copied from it. */
const UNPRINTABLE = /[\p{Cc}\u202a-\u202e\u2066-\u2069]/u;

const asBytes = (char: string): string => Buffer.from(char).toString("hex").replace(/../g, "\\x$&");

/** One argument for a POSIX shell, which expands nothing in it. */
export function shellWord(text: string): string {
  if (BARE.test(text)) return text;
  if (!UNPRINTABLE.test(text)) return `'${text.replaceAll("'", "'\\''")}'`;
  return `$'${[...text].map((char) => (UNPRINTABLE.test(char) || "'\\".includes(char) ? asBytes(char) : char)).join("")}'`;
}

/** The `scel sim` command that makes one run of an experiment again. It repeats the flags as they were typed. */
export function replayCommand(name: string, seed: number, { until, set = [], topology, range }: ScenarioFlags): string {
  const flags = Object.entries({ seed: [String(seed)], until: [until], set, topology: [topology], range: [range] });
  const words = flags.flatMap(([flag, values]) =>
    values.flatMap((text) => (text === undefined ? [] : [`--${flag}`, text])),
  );
  return ["scel", "sim", name.startsWith("-") ? `./${name}` : name, ...words].map(shellWord).join(" ");
}
