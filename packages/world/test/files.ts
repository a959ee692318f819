import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { divertWarnings } from "#base";
import { folder } from "../../../test/processes.ts";

const withoutFolder = (message) => message.replace(/\S*scel-\w+[\\/]/g, "");

/** Writes the files, and loads the first. Gives the result or the error's message, and the warnings. */
export function attempt(files, load) {
  const warnings = [];
  const restore = divertWarnings((message) => warnings.push(withoutFolder(message)));
  try {
    return { result: load(join(folder(files), Object.keys(files)[0])), warnings };
  } catch (error) {
    return { error: `${error.name}: ${withoutFolder(error.message)}`, warnings };
  } finally {
    restore();
  }
}

function checksum(bytes) {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

const word = (number) => Buffer.from(number.toString(16).padStart(8, "0"), "hex");

export function chunk(type, data) {
  const body = Buffer.concat([Buffer.from(type), Buffer.from(data)]);
  return Buffer.concat([word(data.length), body, word(checksum(body))]);
}

export const header = ({ width = 3, height = 2, depth = 8, type = 0, interlace = 0 }) =>
  chunk("IHDR", Buffer.concat([word(width), word(height), Buffer.from([depth, type, 0, 0, interlace])]));

/** A PNG whose unfiltered lines have these bytes, written without the library that reads it. */
export function png(lines, { chunks = [], ...options } = {}) {
  const pixels = deflateSync(Buffer.concat(lines.flatMap((line) => [Buffer.alloc(1), Buffer.from(line)])));
  const signature = Buffer.from("\x89PNG\r\n\x1a\n", "latin1");
  return Buffer.concat([signature, header(options), ...chunks, chunk("IDAT", pixels), chunk("IEND", [])]);
}
