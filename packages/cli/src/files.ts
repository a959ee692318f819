import { accessSync, constants, mkdirSync, statSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fileComplaint, readTextFile } from "#knowledge";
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
  return withFile(`read ${path}`, () => readTextFile(path, MOST_BYTES));
}

/** Checks that a file can be written before a run rather than after it, and returns the way to write it. */
export function outputFile(flag: string, path: string): (content: string) => void {
  const what = `write ${flag} ${path}`;
  withFile(what, () => {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (path === "" || existing?.isDirectory()) throw new Error("it is a folder");
    mkdirSync(dirname(resolve(path)), { recursive: true });
    accessSync(existing === undefined ? dirname(resolve(path)) : path, constants.W_OK);
  });
  return (content) => withFile(what, () => writeFileSync(path, content));
}
