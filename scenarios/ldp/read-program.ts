import { readFileSync } from "node:fs";
import { type PatternProgram, parsePatterns } from "scel/patterns";

/** Reads the program in some files beside a scenario's source, although a bundled scenario runs from dist. */
export function readProgram(module: string, ...files: readonly string[]): PatternProgram {
  const home = module.replace(/\/dist(\/scenarios\/[^/]+\/[^/]+\.js)$/, "$1");
  const text = files.map((file) => readFileSync(new URL(file, home), "utf8")).join("\n");
  return parsePatterns(text, { source: files.join(" + ") });
}
