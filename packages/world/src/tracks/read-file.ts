import { gunzipSync } from "node:zlib";
import { decodeText, fileComplaint, MOST_FILE_BYTES, messageOf, readFileBytes } from "#base";
import { DataFile } from "#formats";
import { TrackError } from "./options.ts";

/** BonnMotion writes its movements with gzip. */
function unpacked(bytes: Uint8Array): Uint8Array {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: MOST_FILE_BYTES });
  } catch (error) {
    if (error instanceof RangeError) throw new Error(`it unpacks to more than ${MOST_FILE_BYTES} bytes`);
    throw new Error(`it is a damaged gzip file (${messageOf(error)})`);
  }
}

export function readFile(path: string): DataFile {
  try {
    return new DataFile(decodeText(unpacked(readFileBytes(path, MOST_FILE_BYTES))), path);
  } catch (error) {
    throw new TrackError(`cannot read the tracks ${path}: ${fileComplaint(error)}`);
  }
}
