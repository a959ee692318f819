import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";

/** A package may import those in earlier groups, and only through their entry points. */
const LAYERS = [
  ["base"],
  ["knowledge"],
  ["policy", "ports", "topology"],
  ["agents"],
  ["field", "patterns", "agapia", "sim"],
  ["experiments"],
  ["admin"],
  ["cli"],
];
const IMPORT = /(?:^\s*(?:import|export|\})[^"'`;]*?\bfrom|^\s*import|\bimport\s*\()\s*["']([^"']+)["']/gm;

const layerOf = (name: string): number => LAYERS.findIndex((group) => group.includes(name));

function packageOf(specifier: string): string | undefined {
  return specifier === "scel" ? "agents" : /^(?:scel\/|#|@scel\/)(.*)$/.exec(specifier)?.[1];
}

function faultOf(file: string, specifier: string): string | undefined {
  const [top = "", name = ""] = file.split("/");
  const home = top === "packages" ? `packages/${name}/src/` : `${top}/`;
  if (specifier.startsWith(".")) {
    return posix.join(posix.dirname(file), specifier).startsWith(home) ? undefined : `it reaches out of ${home}`;
  }
  const target = packageOf(specifier);
  if (target === undefined) return undefined;
  if (layerOf(target) < 0 || specifier.startsWith("@")) return "it is not an entry point";
  if (top !== "packages") return specifier.startsWith("#") ? "scenarios use the public surface alone" : undefined;
  return layerOf(target) < layerOf(name) ? undefined : `${name} may not import ${target}`;
}

function sourcesIn(root: string, folder: string): string[] {
  return readdirSync(join(root, folder), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => `${folder}/${file.replaceAll("\\", "/")}`);
}

/** Every import under a project's root that points the wrong way, with its place. */
export function wrongImports(root: string): string[] {
  const packages = readdirSync(join(root, "packages"));
  const strays = packages.filter((name) => layerOf(name) < 0).map((name) => `packages/${name}: it is in no layer`);
  const files = [...packages.map((name) => `packages/${name}/src`), "scenarios"].flatMap((folder) =>
    sourcesIn(root, folder),
  );
  return strays.concat(
    files.flatMap((file) => {
      const text = readFileSync(join(root, file), "utf8");
      return [...text.matchAll(IMPORT)].flatMap(({ 0: statement, 1: specifier = "", index }) => {
        const fault = faultOf(file, specifier);
        const line = text.slice(0, index + statement.length).split("\n").length;
        return fault === undefined ? [] : [`${file}:${line}: "${specifier}": ${fault}`];
      });
    }),
  );
}
