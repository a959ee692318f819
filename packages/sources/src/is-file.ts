import { statSync } from "node:fs";

export function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    // Node reports a path that cannot be searched, once it is left to resolve it.
    return false;
  }
}
