import { describe, suggest } from "#base";
import { type FileOptions, TopologyError } from "../topology.ts";

/** A user's options, and what the range says of a file's kind. */
export interface Reading extends FileOptions {
  /** Whether a range was given for this very topology. */
  readonly hasRange: boolean;
  /** Whether there is a range for it, should it have positions alone. */
  readonly canBeWireless: boolean;
}

/** Whether the user has left it to the reader to tell what a file is, and what its columns mean. */
export const isUnguided = ({ format, columns }: FileOptions): boolean => format === undefined && columns === undefined;

const CHOICES = [
  ["format", ["positions", "edges", "json", "gml", "graphml"]],
  ["decimal", ["point", "comma"]],
  ["linksBy", ["id", "index"]],
  ["geo", ["m", "km", "degrees"]],
] as const;

export const FILE_OPTIONS = ["columns", "header", "skip", "separator", ...CHOICES.map(([name]) => name)];

function refuse(name: string, value: unknown, wanted: string): never {
  throw new TopologyError(`a topology's ${name} must be ${wanted}, not ${describe(value)}`);
}

/** Checks the options at the border. They may come straight from flags. */
export function checkFileOptions(options: FileOptions): void {
  for (const [name, choices] of CHOICES) {
    const value = options[name];
    if (value !== undefined && !choices.some((choice) => choice === value))
      throw new TopologyError(`a topology's ${name} cannot be ${describe(value)}${suggest(String(value), choices)}`);
  }
  const { columns = "id", header = true, skip = 0, separator = "," } = options;
  if (typeof columns !== "string" || columns.trim() === "") refuse("columns", columns, 'text such as "id,x,y"');
  if (typeof header !== "boolean") refuse("header", header, "true or false");
  if (!Number.isSafeInteger(skip) || skip < 0) refuse("skip", skip, "a number of lines");
  if (typeof separator !== "string" || !/^(?:[^"\r\n]|tab|\\t|space)$/.test(separator))
    refuse("separator", separator, "one character, tab or space");
}
