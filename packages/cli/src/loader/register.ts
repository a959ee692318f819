// Importing this module lets the process import TypeScript, with errors placed in the TypeScript source.
import Module from "node:module";

/** This release of Node deprecates `register`. In earlier ones, `registerHooks` is missing or still changing. */
const IN_THREAD_FROM = 26;

process.setSourceMapsEnabled(true);
if (Number.parseInt(process.versions.node, 10) >= IN_THREAD_FROM && "registerHooks" in Module) {
  const { resolve, load } = await import("./sync-hooks.ts");
  (Module.registerHooks as (hooks: object) => void)({ resolve, load });
} else Module.register("./hooks.js", import.meta.url);
