// Node's rules for packages. Node applies them only to names, and its hooks cannot ask it without awaiting.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { type PathConditions, resolveExports } from "resolve-pkg-maps";
import { isFile } from "./is-file.ts";

/** What is asked of a package. The subpath is empty for its main entry. */
export interface Entry {
  readonly folder: string;
  readonly subpath: string;
}

interface Manifest {
  readonly name?: unknown;
  readonly main?: unknown;
  readonly exports?: PathConditions | null;
}

const NAME_AND_SUBPATH = /^((?:@[^/]+\/)?[^/]+)\/?(.*)$/;
const NODE_MODULES = `${sep}node_modules${sep}`;

const withSlashes = (path: string): string => path.replaceAll(sep, "/");

function manifestOf(folder: string): Manifest {
  try {
    return JSON.parse(readFileSync(join(folder, "package.json"), "utf8").trimStart()) ?? {};
  } catch {
    // A package may have none, and Node reports one that is broken.
    return {};
  }
}

/** The path itself, and then each folder above it. */
const upFrom = (path: string): string[] => (dirname(path) === path ? [path] : [path, ...upFrom(dirname(path))]);

const scopeOf = (path: string): string | undefined =>
  upFrom(path).find((folder) => isFile(join(folder, "package.json")));

export const isInstalled = (path: string): boolean => path.includes(NODE_MODULES);

/** The package that Node finds for a name: the importer's own, or the nearest that is installed. */
export function entryNamed(specifier: string, importer: string): Entry | undefined {
  const [, name, subpath = ""] = NAME_AND_SUBPATH.exec(specifier) ?? [];
  if (name === undefined) return undefined;
  const scope = scopeOf(dirname(importer));
  const own = scope === undefined ? {} : manifestOf(scope);
  const installed = upFrom(dirname(importer)).map((above) => join(above, "node_modules", name));
  const folder = own.name === name && own.exports ? scope : installed.find(existsSync);
  return folder === undefined ? undefined : { folder, subpath };
}

/** The package that a path leads into. */
export function entryAt(path: string): Entry | undefined {
  const start = path.lastIndexOf(NODE_MODULES) + NODE_MODULES.length;
  const name = isInstalled(path) ? NAME_AND_SUBPATH.exec(withSlashes(path.slice(start)))?.[1] : undefined;
  const folder = name === undefined ? scopeOf(path) : join(path.slice(0, start), name);
  return folder === undefined ? undefined : { folder, subpath: withSlashes(relative(folder, path)) };
}

/** The file that a package gives for an import, by its `exports` or its `main`. */
export function fileOf({ folder, subpath }: Entry, conditions: readonly string[]): string | undefined {
  const { exports, main } = manifestOf(folder);
  const first = (files: readonly string[]): string | undefined => files.map((file) => join(folder, file)).find(isFile);
  if (!exports) {
    const mains = typeof main === "string" ? [main, `${main}.js`, `${main}.json`, `${main}/index.js`] : [];
    return first(subpath === "" ? [...mains, "index.js"] : [subpath]);
  }
  try {
    return first(resolveExports(exports, subpath, conditions));
  } catch {
    // The package does not export it.
    return undefined;
  }
}
