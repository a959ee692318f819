import { readFileSync } from "node:fs";

/** A file beside a scenario's source. A bundled scenario runs from dist, to which the build copies no programs or maps. */
export function beside(module: string, file: string): URL {
  return new URL(file, module.replace(/\/dist(\/scenarios\/[^/]+\/[^/]+\.js)$/, "$1"));
}

export function readBeside(module: string, file: string): string {
  return readFileSync(beside(module, file), "utf8");
}
