import { createRequire } from "node:module";
import dependencies from "./dependencies.cjs";

// Fastify, ws and the NATS client require Node's modules. In a bundle that is an ES module, esbuild passes such calls
// to a global `require`, and fails without one.
if (!dependencies.canRequire()) globalThis.require = createRequire(import.meta.url);

/**
 * Loads one of scel's dependencies without awaiting, so that a program which never needs it does not pay for it.
 *
 * @example const { SaxesParser } = loadDependency<typeof import("saxes")>("saxes");
 */
export function loadDependency<Exports>(name: keyof typeof dependencies.loaders): Exports {
  return dependencies.loaders[name]() as Exports;
}
