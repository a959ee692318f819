import { accessSync, constants, mkdirSync, statSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { UsageError } from "./failure.ts";
import { withFile } from "./files.ts";

/** Checks that a file can be written before a run rather than after it, and returns the way to write it. */
function outputFile(flag: string, path: string): (content: string) => void {
  const what = `write ${flag} ${path}`;
  withFile(what, () => {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (path === "" || existing?.isDirectory()) throw new Error("it is a folder");
    mkdirSync(dirname(resolve(path)), { recursive: true });
    accessSync(existing === undefined ? dirname(resolve(path)) : path, constants.W_OK);
  });
  return (content) => withFile(what, () => writeFileSync(path, content));
}

/** The files that a command's flags ask for, checked before the work begins. */
export class OutputFiles<Flag extends string> {
  /** The absolute path for each flag that was given. */
  readonly paths: { [Name in Flag]?: string } = {};
  readonly #writers = new Map<Flag, (content: string) => void>();

  /** No file may be named twice, nor be one of the `inputs`. */
  constructor(given: Readonly<Record<Flag, string | undefined>>, inputs: readonly (string | undefined)[]) {
    const taken = inputs.map((path) => path && resolve(path));
    for (const flag in given) {
      const path = given[flag];
      if (path === undefined) continue;
      if (taken.includes(resolve(path)))
        throw new UsageError(`${resolve(path)} is named twice, and one use would overwrite the other`);
      this.#writers.set(flag, outputFile(`--${flag}`, path));
      this.paths[flag] = resolve(path);
      taken.push(resolve(path));
    }
  }

  /** Does nothing unless the flag was given. */
  write(flag: Flag, content: () => string): void {
    this.#writers.get(flag)?.(content());
  }

  /** The lines that tell where the files are. */
  list(labels: Readonly<Record<Flag, string>>): string[] {
    const lines = [...this.#writers.keys()].map((flag) => `${labels[flag]}: ${this.paths[flag]}`);
    return lines.length > 0 ? ["", ...lines] : [];
  }
}
