import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, win32 } from "node:path";
import { fileComplaint, MOST_FILE_BYTES, readFileBytes, warn } from "#base";
import { MapError } from "./map-spec.ts";

/** The files that one map is made of. It keeps their bytes, since a file may change within one tick of its clock. */
export class MapFiles {
  readonly #contents = new Map<string, Buffer>();

  get paths(): string[] {
    return [...this.#contents.keys()];
  }

  /** `what` is what errors call the file. */
  read(path: string, what: string): Buffer {
    try {
      const { buffer, byteOffset, length } = readFileBytes(path, MOST_FILE_BYTES);
      const bytes = Buffer.from(buffer, byteOffset, length);
      this.#contents.set(path, bytes);
      return bytes;
    } catch (error) {
      const where = isAbsolute(path) || existsSync(path) ? "" : ` (a relative path starts at ${process.cwd()})`;
      throw new MapError(`cannot read ${what}: ${fileComplaint(error)}${where}`);
    }
  }

  areUnchanged(): boolean {
    try {
      return [...this.#contents].every(([path, bytes]) => bytes.equals(readFileBytes(path, bytes.length)));
    } catch {
      return false;
    }
  }
}

/** The path of the image that a ROS map's description names. */
export function imagePath(description: string, image: string): string {
  const named = isAbsolute(image) ? image : join(dirname(description), image);
  // The map saver of ROS 1 writes the path that it was given, which seldom exists on the next machine.
  const beside = join(dirname(description), win32.basename(image));
  if (existsSync(named) || !existsSync(beside)) return named;
  warn(`${description} names the image ${image}, which does not exist; ${beside} is read in its place`);
  return beside;
}
