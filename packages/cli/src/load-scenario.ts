import { existsSync } from "node:fs";
import { type Scenario, scenario } from "scel/sim";
import { suggest } from "#knowledge";
import { BUNDLED } from "./bundled.ts";
import { UsageError } from "./failure.ts";
import { loadModule, MODULE } from "./load-module.ts";

function read(exports: { default?: Scenario }): Scenario {
  if (exports.default === undefined)
    throw new TypeError("it has no default export; write export default scenario({ … })");
  return scenario(exports.default);
}

/** Loads a bundled scenario by its name, or a user's from its file or folder. */
export async function loadScenario(name: string): Promise<Scenario> {
  if (BUNDLED.has(name) || existsSync(name) || MODULE.test(name) || /[\\/]/.test(name))
    return loadModule(name, read, BUNDLED.get(name));
  throw new UsageError(`unknown scenario "${name}"${suggest(name, [...BUNDLED.keys()])}`);
}
