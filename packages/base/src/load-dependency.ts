import { createRequire } from "node:module";
import dependencies from "./dependencies.cjs";
import { messageOf } from "./errors.ts";

// Fastify, ws and the NATS client require Node's modules. In a bundle that is an ES module, esbuild passes such calls
// to a global `require`, and fails without one.
if (!dependencies.canRequire()) globalThis.require = createRequire(import.meta.url);

/**
 * Loads one of scel's dependencies without awaiting, so that a program which never needs it does not pay for it.
 *
 * @example const { SaxesParser } = loadDependency<typeof import("saxes")>("saxes");
 */
export function loadDependency<Exports>(name: keyof typeof dependencies.loaders): Exports {
  try {
    return dependencies.loaders[name]() as Exports;
  } catch (cause) {
    const advice = `if this program is bundled, pass --external:${name} and install it beside the bundle`;
    throw new Error(`cannot load ${name} (${messageOf(cause)}); ${advice}`, { cause });
  }
}
