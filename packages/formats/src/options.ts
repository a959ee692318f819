import { describe, suggest } from "#base";
import type { DecimalMark } from "./numbers.ts";

/** What settles a table that can be read in more than one way. Each has a flag of the same name. */
export interface TableOptions {
  /** Every column's meaning in order, as in `"id,-,x,y"`, or some by name or number, as in `"id=mac,x=3,y=4"`. */
  readonly columns?: string | undefined;
  /** Whether a table's first row names its columns. */
  readonly header?: boolean | undefined;
  /** The number of lines above a table. */
  readonly skip?: number | undefined;
  /** One character, `"tab"`, or `"space"` for any run of blanks. */
  readonly separator?: string | undefined;
  readonly decimal?: DecimalMark | undefined;
}

export const TABLE_OPTIONS = ["columns", "header", "skip", "separator"] as const;

/** The class of error with which a reader refuses its options. */
export type Refusal = new (message: string) => Error;

/** The words that some options must be among. */
export type Choices<Options> = readonly (readonly [name: keyof Options & string, words: readonly string[]])[];

/** Checks a reader's options at the border. They may come straight from flags. `owner` is as in "a topology's". */
export function checkReading<Options extends TableOptions>(
  options: Options,
  choices: Choices<Options>,
  owner: string,
  Refusal: Refusal,
): void {
  const refuse = (name: string, value: unknown, wanted: string): never => {
    throw new Refusal(`${owner} ${name} must be ${wanted}, not ${describe(value)}`);
  };
  for (const [name, words] of choices) {
    const value: unknown = options[name];
    if (value !== undefined && !words.some((word) => word === value))
      throw new Refusal(`${owner} ${name} cannot be ${describe(value)}${suggest(String(value), words)}`);
  }
  const { columns = "id", header = true, skip = 0, separator = "," } = options;
  if (typeof columns !== "string" || columns.trim() === "") refuse("columns", columns, 'text such as "id,x,y"');
  if (typeof header !== "boolean") refuse("header", header, "true or false");
  if (!Number.isSafeInteger(skip) || skip < 0) refuse("skip", skip, "a number of lines");
  if (typeof separator !== "string" || !/^(?:[^"\r\n]|tab|\\t|space)$/.test(separator))
    refuse("separator", separator, "one character, tab or space");
}
