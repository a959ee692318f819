import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { Command, type Option } from "commander";
import { Output } from "../packages/cli/src/output.ts";
import { declareProgram } from "../packages/cli/src/usage/program.ts";
import { type Declaration, Declarations } from "./declarations.ts";

const HEAD = `What users may rely on. "npm run surface" writes this file, and a test compares it with the build.
A line that comes is a promise for good. One that goes or changes may break users' programs.`;

/** A user can make no instance of a class that is not exported, so its members are free to change. */
const CLASS = /^(abstract )?class /;

const section = (title: string, lines: readonly string[]): string => [`## ${title}`, "", ...lines].join("\n").trim();

/** Inline imports say only where a type is kept, which is free to change. */
const shown = ({ text }: Declaration): string => text.replace(/import\("[^"]+"\)\./g, "");

/** Every entry point of a built package with its declarations, and then the types that only those mention. */
export function listExports(root: string): string {
  const manifest: Record<"exports" | "imports", Record<string, string>> = JSON.parse(
    readFileSync(join(root, "package.json"), "utf8"),
  );
  const entries = Object.entries(manifest.exports)
    .filter(([, path]) => path.endsWith(".js"))
    .map(([subpath, path]): [string, string] => [posix.join("scel", subpath), path]);
  const declarations = new Declarations(root, { ...manifest.imports, ...Object.fromEntries(entries) });

  const reached = new Set<Declaration>();
  const sections = entries.map(([specifier]) => {
    const lines = [...declarations.exportsOf(specifier)].map(([name, declaration]) => {
      reached.add(declaration);
      return name === declaration.name ? shown(declaration) : `as ${name}: ${shown(declaration)}`;
    });
    return section(specifier, lines);
  });
  const exported = reached.size;
  for (const declaration of reached)
    for (const other of declarations.mentionedBy(declaration)) if (!CLASS.test(other.text)) reached.add(other);
  const unnamed = [...reached].slice(exported).map(shown).sort();
  return [...sections, section("Not exported, but part of the types above", unnamed)].join("\n\n");
}

/** `scel` and every command under it, by the words that call it. */
export function allCommands(
  command = declareProgram(new Command("scel"), new Output(false)),
  words = command.name(),
): [string, Command][] {
  return [[words, command], ...command.commands.flatMap((each) => allCommands(each, `${words} ${each.name()}`))];
}

function describeFlag({ flags, mandatory, defaultValue, envVar }: Option): string {
  const notes = [mandatory && "required", envVar && `or ${envVar}`, defaultValue !== undefined && `= ${defaultValue}`];
  return `    ${[flags, ...notes].filter(Boolean).join(" ")}`;
}

/** The whole public surface of the built repository, as text. */
export function listSurface(root: string): string {
  const commands = allCommands().flatMap(([words, command]) => [
    `${words} ${command.usage()}`,
    ...command.options.map(describeFlag).sort(),
  ]);
  const scenarios = readdirSync(join(root, "scenarios"))
    .filter((name) => existsSync(join(root, "scenarios", name, "index.ts")))
    .sort();
  return `${[HEAD, listExports(root), section("Commands", commands), section("Bundled scenarios", scenarios)].join("\n\n")}\n`;
}
