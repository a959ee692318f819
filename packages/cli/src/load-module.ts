import { existsSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { messageOf } from "#base";
import { UsageError } from "./failure.ts";

export const MODULE = /\.m?[jt]s$/i;

export function locate(name: string): URL {
  const isFolder = existsSync(name) && statSync(name).isDirectory();
  const path = (isFolder ? ["index.ts", "index.js"].map((index) => join(name, index)) : [name]).find(existsSync);
  if (path === undefined)
    throw new UsageError(isFolder ? `the folder ${name} has no index.ts` : `there is no file ${name}`);
  if (!MODULE.test(path)) throw new UsageError(`${name} is not a .ts or .js file`);
  return pathToFileURL(resolve(path));
}

/** Imports a user's file or folder, or a bundled module, and makes whatever `read` objects to an error about that file. */
export async function loadModule<Exports, T>(
  name: string,
  read: (exports: Partial<Exports>) => T,
  bundled?: URL,
): Promise<T> {
  const url = bundled ?? locate(name);
  if (bundled === undefined) await import("./loader/register.ts");
  try {
    return read(await import(url.href));
  } catch (error) {
    throw new UsageError(`cannot load ${name}: ${messageOf(error)}`, {
      cause: error,
    });
  }
}
