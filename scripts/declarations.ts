import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

/** A name's declarations in a .d.ts file, overloads and a type of the same name included. */
export interface Declaration {
  readonly file: string;
  readonly name: string;
  readonly text: string;
}

interface Module {
  readonly declared: Map<string, Declaration>;
  /** Names that are imported or passed on: where from, and as what they are known there. */
  readonly foreign: Map<string, { readonly specifier: string; readonly name: string }>;
  readonly exported: Set<string>;
  /** The specifiers of `export *`. */
  readonly starred: string[];
  /** Statements of other forms. */
  readonly others: string[];
}

const LIST = /^(import|export) (?:type )?\{([^}]*)\}(?: from "([^"]+)")?;$/;
const STAR = /^export (?:type )?\* from "([^"]+)";$/;
const DECLARATION = /^(export )?(?:declare )?((?:abstract )?(?:class|const|function|interface|type) (\w+).*)$/s;
const HIDDEN = /^\s*\/\*\*.*?\*\/\n|^\s*(?:#private|private (?!constructor)[^\n]*);\n/gms;

/** Reads the .d.ts files of a built package. The compiler writes each statement at the margin, which is all it needs. */
export class Declarations {
  readonly #root: string;
  readonly #entries: Readonly<Record<string, string>>;
  readonly #modules = new Map<string, Module>();

  /** `entries` are the paths of the package's own specifiers, such as `scel/sim` and `#agents`. */
  constructor(root: string, entries: Readonly<Record<string, string>>) {
    this.#root = root;
    this.#entries = entries;
  }

  /** What an entry point exports, by name. */
  exportsOf(specifier: string): Map<string, Declaration> {
    const file = this.#locate(this.#root, specifier) ?? specifier;
    const { exported, starred, others } = this.#module(file);
    if (starred.length + others.length > 0) unreadable(file, others[0] ?? "export *");
    return new Map([...exported].sort().map((name) => [name, this.#find(file, name) ?? unreadable(file, name)]));
  }

  /** The package's own declarations that one mentions. The names of members and parameters are not mentions. */
  mentionedBy({ file, text }: Declaration): Declaration[] {
    const inline = [...text.matchAll(/import\("([^"]+)"\)\.(\w+)/g)];
    const words = text.replace(/"[^"]*"/g, "").match(/\b[A-Z]\w*|(?<=typeof |\[)\w+/g) ?? [];
    return [
      ...inline.flatMap(([, specifier = "", name = ""]) => this.#follow(file, specifier, name) ?? []),
      ...words.flatMap((word) => this.#find(file, word) ?? []),
    ];
  }

  #find(file: string, name: string): Declaration | undefined {
    const { declared, foreign, starred } = this.#module(file);
    const origin = foreign.get(name);
    if (origin !== undefined) return this.#follow(file, origin.specifier, origin.name);
    return declared.get(name) ?? starred.flatMap((specifier) => this.#follow(file, specifier, name) ?? [])[0];
  }

  #follow(from: string, specifier: string, name: string): Declaration | undefined {
    const file = this.#locate(from, specifier);
    return file === undefined ? undefined : this.#find(file, name);
  }

  /** Undefined for another package. */
  #locate(from: string, specifier: string): string | undefined {
    const entry = this.#entries[specifier];
    if (entry === undefined && !specifier.startsWith(".")) return undefined;
    const path = entry === undefined ? resolve(dirname(from), specifier) : join(this.#root, entry);
    return path.replace(/\.[jt]s$/, ".d.ts");
  }

  #module(file: string): Module {
    const module = this.#modules.get(file) ?? readModule(file);
    this.#modules.set(file, module);
    return module;
  }
}

function unreadable(file: string, what: string): never {
  throw new Error(`${file}: cannot list ${what}`);
}

function readModule(file: string): Module {
  const module: Module = { declared: new Map(), foreign: new Map(), exported: new Set(), starred: [], others: [] };
  const source = readFileSync(file, "utf8").replaceAll("\r\n", "\n").replace(HIDDEN, "");
  for (const statement of source.trim().split(/\n(?=[a-z])/)) {
    const [, verb, list, specifier] = LIST.exec(statement) ?? [];
    const [, exported, text, name] = DECLARATION.exec(statement) ?? [];
    const [, star] = STAR.exec(statement) ?? [];
    if (star !== undefined) module.starred.push(star);
    else if (list !== undefined) {
      for (const [, original = "", alias = original] of list.matchAll(/(?:\btype )?(\w+)(?: as (\w+))?/g)) {
        if (specifier !== undefined) module.foreign.set(alias, { specifier, name: original });
        if (verb === "export") module.exported.add(alias);
      }
    } else if (name !== undefined && text !== undefined) {
      const earlier = module.declared.get(name)?.text;
      module.declared.set(name, { file, name, text: earlier === undefined ? text : `${earlier}\n${text}` });
      if (exported !== undefined) module.exported.add(name);
    } else if (!statement.startsWith("import ")) module.others.push(statement);
  }
  return module;
}
