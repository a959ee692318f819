import { closeSync, openSync, readSync } from "node:fs";
import { getSystemErrorMap } from "node:util";
import { messageOf } from "./errors.ts";

const CHUNK_BYTES = 1024 * 1024;

/** What Windows-1252 has at 0x80 to 0x9f, where Node 20's own decoder gives Latin-1's control characters. */
const WINDOWS_EXTRAS = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";

/** A text file as editors save it: UTF-8 or UTF-16, with a byte-order mark or without, or else Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0))
    return new TextDecoder("utf-16le").decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== undefined))
    return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return Buffer.from(bytes)
      .toString("latin1")
      .replace(/[\u0080-\u009f]/g, (char) => WINDOWS_EXTRAS.charAt(char.charCodeAt(0) - 0x80));
  }
}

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

/**
 * Reads and decodes a file, or standard input for "-". The bound keeps a device such as /dev/zero from filling the
 * memory.
 */
export function readTextFile(path: string, mostBytes: number): string {
  const descriptor = path === "-" ? 0 : openSync(path, "r");
  try {
    return decodeText(readBounded(descriptor, mostBytes));
  } finally {
    if (descriptor !== 0) closeSync(descriptor);
  }
}

/** Why a file operation failed, without the system's code and call. */
export function fileComplaint(error: unknown): string {
  return getSystemErrorMap().get(Reflect.get(Object(error), "errno") ?? 0)?.[1] ?? messageOf(error);
}
