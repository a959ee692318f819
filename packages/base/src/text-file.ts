import { closeSync, openSync, readSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { getSystemErrorMap } from "node:util";
import { decodeText } from "./decode-text.ts";
import { messageOf } from "./errors.ts";
import { describe } from "./options.ts";

const CHUNK_BYTES = 1024 * 1024;
/** Just under the longest string that the engine can hold. */
export const MOST_FILE_BYTES = 500 * 1024 * 1024;

function readBounded(descriptor: number, mostBytes: number): Buffer {
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  const parts: Buffer[] = [];
  let length = 0;
  for (let read = readSync(descriptor, chunk); read > 0; read = readSync(descriptor, chunk)) {
    length += read;
    if (length > mostBytes) throw new Error(`it is larger than ${mostBytes} bytes`);
    parts.push(Buffer.from(chunk.subarray(0, read)));
  }
  return Buffer.concat(parts);
}

/** Reads a file, or standard input for "-". The bound keeps a device such as /dev/zero from filling the memory. */
export function readFileBytes(path: string, mostBytes: number): Uint8Array {
  const descriptor = path === "-" ? 0 : openSync(path, "r");
  try {
    return readBounded(descriptor, mostBytes);
  } finally {
    if (descriptor !== 0) closeSync(descriptor);
  }
}

/** Reads and decodes a file, or standard input for "-". */
export function readTextFile(path: string, mostBytes: number): string {
  return decodeText(readFileBytes(path, mostBytes));
}

/** Why a file operation failed, without the system's code and call. */
export function fileComplaint(error: unknown): string {
  return getSystemErrorMap().get(Reflect.get(Object(error), "errno") ?? 0)?.[1] ?? messageOf(error);
}

/** The path that a user gives as a path or as a file URL, or throws an error that names the input. */
export function toPath(input: unknown, name: string): string {
  const text = input instanceof URL && input.protocol === "file:" ? input.href : input;
  if (typeof text === "string" && text !== "") return text.startsWith("file://") ? fileURLToPath(text) : text;
  const found = input instanceof URL ? input.href : describe(input);
  throw new TypeError(`${name} must be a file's path or a file URL, not ${found}`);
}
