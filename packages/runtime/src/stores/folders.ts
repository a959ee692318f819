import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, messageOf, StoreError } from "#base";

/** A URL without its scheme, or the flag that follows an empty variable. */
const SLIP = /^(?:(?:[^/]*@)?[\w.-]{2,}:\d+(?:[,/]|$)|--\w)/;

export function checkFolder(path: string): void {
  if (!SLIP.test(path) || existsSync(path)) return;
  const advice = "if you mean a folder, put ./ before it";
  if (path.startsWith("--")) throw new TypeError(`store is ${describe(path)}, which looks like a flag; ${advice}`);
  throw new TypeError(`store looks like a server's address, and lacks nats:// before it; ${advice}`);
}

export function checkHasStore(folder: string): void {
  // A store that has lost data.mdb is opened all the same, to be called damaged.
  if (!["data.mdb", "last-commit"].some((file) => existsSync(join(folder, file))))
    throw new StoreError(`there is no store in ${folder}`);
}

/** Checks the folder that a backup is to go to. */
export function toEmptyFolder(folder: unknown): string {
  if (typeof folder !== "string" || folder === "")
    throw new TypeError(`a backup needs a folder's path, not ${describe(folder)}`);
  // The text is not repeated, since it may hold a password.
  if (folder.includes("://"))
    throw new TypeError("a backup goes to a folder, not a URL; scel store restore moves it on");
  let files: string[];
  try {
    files = existsSync(folder) ? readdirSync(folder) : [];
  } catch (cause) {
    throw new StoreError(`cannot write a backup to ${folder}, which must be a folder: ${messageOf(cause)}`, { cause });
  }
  if (files.length > 0)
    throw new StoreError(`cannot write a backup to ${folder}, which is not empty; name a new folder`);
  return folder;
}
