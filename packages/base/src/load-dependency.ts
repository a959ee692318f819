import { createRequire } from "node:module";

/**
 * Loads one of scel's dependencies without awaiting, so that a program which never needs it does not pay for it.
 *
 * @example const { SaxesParser } = loadDependency<typeof import("saxes")>("saxes");
 */
export function loadDependency<Exports>(name: string): Exports {
  return createRequire(import.meta.url)(name);
}
