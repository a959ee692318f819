import { existsSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { type Scenario, scenario } from "scel/sim";
import { suggest } from "#knowledge";
import { BUNDLED } from "./bundled.ts";
import { UsageError } from "./failure.ts";

const MODULE = /\.m?[jt]s$/i;

function locate(name: string): URL {
  const isFolder = existsSync(name) && statSync(name).isDirectory();
  const path = (isFolder ? ["index.ts", "index.js"].map((index) => join(name, index)) : [name]).find(existsSync);
  if (path === undefined) {
    const looksLikePath = MODULE.test(name) || /[\\/]/.test(name);
    const problem = isFolder ? `the folder ${name} has no index.ts` : `there is no file ${name}`;
    throw new UsageError(
      looksLikePath || isFolder ? problem : `unknown scenario "${name}"${suggest(name, [...BUNDLED.keys()])}`,
    );
  }
  if (!MODULE.test(path)) throw new UsageError(`${name} is not a scenario; one is a .ts or .js file`);
  return pathToFileURL(resolve(path));
}

/** Loads a bundled scenario by its name, or a user's from its file or folder. */
export async function loadScenario(name: string): Promise<Scenario> {
  const url = BUNDLED.get(name) ?? locate(name);
  if (!BUNDLED.has(name)) await import("./loader/register.ts");
  try {
    const module: { default?: Scenario } = await import(url.href);
    if (module.default === undefined)
      throw new TypeError("it has no default export; write export default scenario({ … })");
    return scenario(module.default);
  } catch (error) {
    throw new UsageError(`cannot load ${name}: ${error instanceof Error ? error.message : String(error)}`, {
      cause: error,
    });
  }
}
