// Importing this module lets the process import TypeScript, with errors placed in the TypeScript source.
import Module from "node:module";

/** It deprecates `register`. Earlier releases have `registerHooks` too, but some break CommonJS under it. */
const IN_THREAD_FROM = 26;

process.setSourceMapsEnabled(true);
if (Number.parseInt(process.versions.node, 10) >= IN_THREAD_FROM && "registerHooks" in Module) {
  const { resolve, load } = await import("./hooks.ts");
  (Module.registerHooks as (hooks: object) => void)({ resolve, load });
} else Module.register("./hooks.js", import.meta.url);
