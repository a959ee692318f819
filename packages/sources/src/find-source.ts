import { statSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Projects } from "./projects.ts";

const BY_PATH = /^(?:\.\.?(?:\/|$)|\/|file:)/;

export const isTypeScript = (path: string): boolean => /\.m?ts$/i.test(path);

/** These resolve to the command's own copies, since classes from a second copy would not be recognised. */
export const isShared = (specifier: string): boolean => /^(?:scel|rxjs)(?:\/|$)/.test(specifier);

function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    // Node reports a path that cannot be searched, once it is left to resolve it.
    return false;
  }
}

/** TypeScript lets `./robot` and `./robot.js` stand for `./robot.ts`, even beside a `robot.js` that was once built. */
function fileAt(path: string): string | undefined {
  const endings = ["", ".ts", ".js", ".json", "/index.ts", "/index.js"];
  const found = [path.replace(/\.(m?)js$/, ".$1ts"), ...endings.map((ending) => path + ending)].find(isFile);
  // A project may map a package's name to its types alone.
  return found === undefined || /\.d\.m?ts$/.test(found) ? undefined : found;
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
export function findSource(specifier: string, importer: URL, projects: Projects): URL | undefined {
  if (BY_PATH.test(specifier)) {
    if (!isTypeScript(importer.pathname)) return undefined;
    const url = new URL(specifier, importer);
    const file = fileAt(fileURLToPath(url));
    return file === undefined ? undefined : new URL(url.search + url.hash, pathToFileURL(file));
  }
  if (isBuiltin(specifier) || isShared(specifier) || isSubpathImport(specifier, importer)) return undefined;
  const files = projects.of(fileURLToPath(importer)).aliases(specifier).map(fileAt);
  const file = files.find((each) => each !== undefined);
  return file === undefined ? undefined : pathToFileURL(file);
}
