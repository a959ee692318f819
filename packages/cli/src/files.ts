import { existsSync } from "node:fs";
import { fileComplaint, readTextFile } from "#base";
import { parseValue } from "#knowledge";
import { UsageError } from "./failure.ts";

/** Runs a file operation, and turns the system's complaint into a message about the user's file. */
export function withFile<T>(what: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    throw new UsageError(`cannot ${what}: ${fileComplaint(error)}`);
  }
}

/** No policy, program or certificate is larger. */
const MOST_BYTES = 4 * 1024 * 1024;

/** A text file as editors save it, or standard input for "-". */
export function readText(path: string): string {
  // The error for a missing file would print the key.
  if (/scel-(?:authority-key|credential)-\d+:/.test(path))
    throw new UsageError("the text of a key or a credential stands where the path of its file is needed");
  return withFile(`read ${path}`, () => readTextFile(path, MOST_BYTES));
}

/** A value that an argument spells out, or else names the file of. `source` is what errors call it. */
export function readValue(name: string, given: string): { readonly source: string; readonly value: unknown } {
  const inline = /^\s*(?:[[{"']|\d*$)/.test(given) && !existsSync(given);
  const source = inline ? name : given;
  return { source, value: parseValue(inline ? given : readText(given), { source }) };
}
