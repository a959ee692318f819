import { basename, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { messageOf } from "#base";
import { defaultScenario, type Scenario, ScenarioError, scenario } from "#sim";

/** A module whose default export is a scenario. Threads and other machines cannot be sent the scenario itself. */
export interface ScenarioModule {
  readonly url: string;
  /** What a message calls the module. */
  readonly name: string;
  /** A module that a thread must import first, such as a loader of TypeScript. */
  readonly preload?: string | undefined;
}

/** A scenario, and the module that it was loaded from, if any. */
export interface LoadedScenario {
  readonly scenario: Scenario;
  readonly module?: ScenarioModule;
}

export async function importScenario({ url, name, preload }: ScenarioModule): Promise<Scenario> {
  try {
    if (preload !== undefined) await import(preload);
    return defaultScenario(await import(url));
  } catch (cause) {
    throw new ScenarioError(`cannot load ${name}: ${messageOf(cause)}`, { cause });
  }
}

export function moduleAt(file: string | URL): ScenarioModule {
  const path = file instanceof URL || file.startsWith("file:") ? fileURLToPath(file) : resolve(file);
  return { url: pathToFileURL(path).href, name: basename(path) };
}

export async function toLoadedScenario(source: Scenario | string | URL): Promise<LoadedScenario> {
  if (typeof source !== "string" && !(source instanceof URL)) return { scenario: scenario(source) };
  const module = moduleAt(source);
  return { scenario: await importScenario(module), module };
}
