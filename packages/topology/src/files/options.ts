import { type Columns, checkReading, parseColumns, ROLES, type Role, TABLE_OPTIONS } from "#formats";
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

export const FILE_OPTIONS = [...TABLE_OPTIONS, ...CHOICES.map(([name]) => name)];

/** Checks the options at the border. They may come straight from flags. */
export function checkFileOptions(options: FileOptions): void {
  checkReading(options, CHOICES, "a topology's", TopologyError);
}

export const columnsFrom = (text: string): Columns<Role> => parseColumns(text, ROLES, TopologyError);
