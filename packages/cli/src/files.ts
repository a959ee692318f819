import { accessSync, closeSync, constants, mkdirSync, openSync, readSync, statSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { getSystemErrorMap } from "node:util";
import { decodeText } from "./decode.ts";
import { UsageError } from "./failure.ts";

/** Runs a file operation, and turns the system's complaint into a message about the user's file. */
export function withFile<T>(what: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    const { errno = 0, message } = error as NodeJS.ErrnoException;
    throw new UsageError(`cannot ${what}: ${getSystemErrorMap().get(errno)?.[1] ?? message}`);
  }
}

/** Nothing that the commands read is larger, and a device such as /dev/zero must not fill the memory. */
const MOST_BYTES = 4 * 1024 * 1024;

function readBounded(descriptor: number): Buffer {
  const buffer = Buffer.allocUnsafe(MOST_BYTES + 1);
  let length = 0;
  for (let read = 1; read > 0 && length <= MOST_BYTES; length += read)
    read = readSync(descriptor, buffer, length, buffer.length - length, null);
  if (length > MOST_BYTES) throw new Error(`it is larger than ${MOST_BYTES} bytes`);
  return buffer.subarray(0, length);
}

/** A text file as editors save it, or standard input for "-". */
export function readText(path: string): string {
  return withFile(`read ${path}`, () => {
    const descriptor = path === "-" ? 0 : openSync(path, "r");
    try {
      return decodeText(readBounded(descriptor));
    } finally {
      if (descriptor !== 0) closeSync(descriptor);
    }
  });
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
