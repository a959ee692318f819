import { createRequire, isBuiltin } from "node:module";
import { sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { isFile } from "./is-file.ts";
import { entryAt, entryNamed, fileOf, isInstalled } from "./packages.ts";
import type { Projects } from "./projects.ts";

const BY_PATH = /^(?:\.\.?(?:\/|$)|\/|file:)/;
const AS_FILE = ["", ".ts", ".js"];
const AS_FOLDER = ["/index.ts", "/index.js"];

export const isTypeScript = (path: string): boolean => /\.m?ts$/i.test(path);

/** These resolve to the command's own copies, since classes from a second copy would not be recognised. */
export const isShared = (specifier: string): boolean => /^(?:scel|rxjs)(?:\/|$)/.test(specifier);

/** TypeScript lets `./robot` and `./robot.js` stand for `./robot.ts`, even beside a `robot.js` that was once built. */
function fileAt(path: string, endings: readonly string[]): string | undefined {
  const found = [path.replace(/\.(m?)js$/, ".$1ts"), ...endings.map((ending) => path + ending)].find(isFile);
  // A project may map a package's name to its types alone.
  return found === undefined || /\.d\.m?ts$/.test(found) ? undefined : found;
}

/** The file at a path that an alias leads to. Another package's own word counts for more than its index file. */
function mappedFile(path: string, importer: string, conditions: readonly string[]): string | undefined {
  const entry = entryAt(path);
  const isOthers = entry !== undefined && !importer.startsWith(entry.folder + sep);
  const given = isOthers ? fileOf(entry, conditions) : undefined;
  if (isInstalled(path)) return given ?? fileAt(path, [...AS_FILE, ...AS_FOLDER]);
  const main = entry?.subpath === "" && given !== undefined ? fileAt(given, [""]) : undefined;
  return fileAt(path, AS_FILE) ?? main ?? fileAt(path, AS_FOLDER) ?? given;
}

/** The file that `paths` or `baseUrl` gives for a name, unless the name is left to a package. */
function aliasedFile(
  specifier: string,
  importer: string,
  projects: Projects,
  conditions: readonly string[],
): string | undefined {
  const project = projects.of(importer);
  const paths = project.aliases(specifier);
  if (paths.length === 0) return undefined;
  const named = entryNamed(specifier, importer);
  const provider = named !== undefined && fileOf(named, conditions) !== undefined ? named.folder : undefined;
  // `baseUrl` and "*" fit every name, so a redis.ts in the project would take the place of the package redis.
  if (provider !== undefined && !project.singlesOut(specifier)) return undefined;
  for (const path of paths) {
    // A path into the very package that is named tells an older TypeScript where its types are.
    if (provider !== undefined && isInstalled(path) && entryAt(path)?.folder === provider) return undefined;
    const file = mappedFile(path, importer, conditions);
    if (file !== undefined) return file;
  }
  return undefined;
}

/** Whether the `imports` of the importer's package.json give a file. They say what runs, and `paths` only its types. */
function isSubpathImport(specifier: string, importer: URL): boolean {
  try {
    return specifier.startsWith("#") && Boolean(createRequire(importer).resolve(specifier));
  } catch {
    return false;
  }
}

/** The file that an import in a user's file means to TypeScript. Undefined if Node's own rules decide. */
export function findSource(
  specifier: string,
  importer: URL,
  projects: Projects,
  conditions: readonly string[] = ["node", "import"],
): URL | undefined {
  if (BY_PATH.test(specifier)) {
    if (!isTypeScript(importer.pathname)) return undefined;
    const url = new URL(specifier, importer);
    const file = fileAt(fileURLToPath(url), [...AS_FILE, ...AS_FOLDER, ".json"]);
    return file === undefined ? undefined : new URL(url.search + url.hash, pathToFileURL(file));
  }
  if (isBuiltin(specifier) || isShared(specifier) || isSubpathImport(specifier, importer)) return undefined;
  const file = aliasedFile(specifier, fileURLToPath(importer), projects, conditions);
  return file === undefined ? undefined : pathToFileURL(file);
}
