import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { createFilesMatcher, createPathsMatcher, parseTsconfig } from "get-tsconfig";
import { misshapenValue } from "./misshapen.ts";
import { isInstalled } from "./packages.ts";

/** The options that change what a TypeScript file does. Each is present only where it departs from JavaScript. */
export interface CompilerOptions {
  readonly experimentalDecorators?: true;
  readonly useDefineForClassFields?: false;
}

/** What a tsconfig.json says about running its files. */
interface Project {
  readonly options: CompilerOptions;
  /** The paths that a specifier may stand for, by `paths` and `baseUrl`, the best first. */
  aliases(specifier: string): readonly string[];
  /** Whether `paths` has the specifier, or a pattern with its start. `baseUrl` and "*" single out no name. */
  singlesOut(specifier: string): boolean;
  includes(file: string): boolean;
  /** The tsconfig files that it refers to. */
  readonly references: readonly string[];
}

const NO_PROJECT: Project = {
  options: {},
  aliases: () => [],
  singlesOut: () => false,
  includes: () => false,
  references: [],
};
/** For these targets, TypeScript assigns class fields in the constructor unless it is told otherwise. */
const OLD_TARGET = /^es(?:[356]|201\d|202[01])$/i;

function singlesOut(pattern: string, specifier: string): boolean {
  const [start = "", end] = pattern.split("*");
  return end === undefined
    ? specifier === start
    : start !== "" && specifier.startsWith(start) && specifier.endsWith(end);
}

function parseProject(path: string, reads: Map<string, string>): Project {
  const tsconfig = { path, config: parseTsconfig(path, reads) };
  const { compilerOptions = {}, references = [] } = tsconfig.config;
  const { experimentalDecorators, target = "", useDefineForClassFields = !OLD_TARGET.test(target) } = compilerOptions;
  const matchFile = createFilesMatcher(tsconfig);
  return {
    options: {
      ...(experimentalDecorators && { experimentalDecorators }),
      ...(!useDefineForClassFields && { useDefineForClassFields }),
    },
    aliases: createPathsMatcher(tsconfig) ?? NO_PROJECT.aliases,
    singlesOut: (specifier) => Object.keys(compilerOptions.paths ?? {}).some((key) => singlesOut(key, specifier)),
    includes: (file) => matchFile(file) !== undefined,
    references: references.map(({ path: other }) =>
      resolve(dirname(path), other, other.endsWith(".json") ? "" : "tsconfig.json"),
    ),
  };
}

/** What it extends is often a development dependency, and a program must also start where those are not installed. */
function readProject(path: string, warn: (message: string) => void): Project {
  // The cache of get-tsconfig, which then holds the text of this file and of each that it extends.
  const reads = new Map<string, string>();
  try {
    return parseProject(path, reads);
  } catch (error) {
    const texts = [...reads].filter(([key, text]) => typeof text === "string" && !key.includes("package.json"));
    const fault = texts.map(([, text]) => misshapenValue(text)).find((each) => each !== undefined);
    warn(
      `${path} is ignored, with its paths and its options: ${fault ?? (error instanceof Error ? error.message : error)}`,
    );
    return NO_PROJECT;
  }
}

/** Finds the tsconfig.json of each file, and reads each only once. */
export class Projects {
  readonly #byPath = new Map<string, Project>();
  readonly #byFolder = new Map<string, Project>();
  readonly #warn: (message: string) => void;

  constructor(warn: (message: string) => void) {
    this.#warn = warn;
  }

  /** The nearest project, or one that it refers to if only that includes the file. Installed packages have none. */
  of(file: string): Pick<Project, "options" | "aliases" | "singlesOut"> {
    if (isInstalled(file)) return NO_PROJECT;
    const nearest = this.#nearest(dirname(file));
    if (nearest.references.length === 0 || nearest.includes(file)) return nearest;
    return nearest.references.map((path) => this.#at(path)).find(({ includes }) => includes(file)) ?? nearest;
  }

  #at(path: string): Project {
    const project = this.#byPath.get(path) ?? readProject(path, this.#warn);
    this.#byPath.set(path, project);
    return project;
  }

  #nearest(folder: string): Project {
    const known = this.#byFolder.get(folder);
    if (known !== undefined) return known;
    const [path, parent] = [join(folder, "tsconfig.json"), dirname(folder)];
    const project = existsSync(path) ? this.#at(path) : parent === folder ? NO_PROJECT : this.#nearest(parent);
    this.#byFolder.set(folder, project);
    return project;
  }
}
