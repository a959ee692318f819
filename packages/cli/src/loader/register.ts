import { register } from "node:module";

// Importing this module lets the process import TypeScript, with errors placed in the TypeScript source.
process.setSourceMapsEnabled(true);
register("./hooks.js", import.meta.url);
