import { faultsIn, type Import } from "./imports.ts";
import { LAYERS } from "./layout.ts";
import { foldersOf, type Project, packageOf } from "./project.ts";

const OWN_SPECIFIER = /^(?:scel$|scel\/|#|@scel\/)/;

const layerOf = (name: string): number => LAYERS.findIndex((layer) => layer.includes(name));

/** The folders that a file's relative imports must stay in. A dashboard may also import its package's `src`. */
function homesOf(file: string): string[] {
  const [top = "", home, part = ""] = foldersOf(file);
  return packageOf(file) === undefined ? [top] : [part, `${home}src/`];
}

function faultOf({ file, specifier, target }: Import, { entries }: Project): string | undefined {
  if (target !== undefined) {
    const homes = homesOf(file);
    return homes.some((home) => target.startsWith(home)) ? undefined : `it reaches out of ${homes[0]}`;
  }
  if (!OWN_SPECIFIER.test(specifier)) return undefined;
  const entry = entries.get(specifier);
  if (entry === undefined) return "it is not an entry point in package.json";
  const [from, to] = [packageOf(file), packageOf(entry)];
  if (from === undefined) return specifier.startsWith("#") ? "scenarios use the public surface alone" : undefined;
  return to === undefined || layerOf(to) < layerOf(from) ? undefined : `${from} may not import ${to}`;
}

/** A package imports only the packages of lower layers, and only through their entry points. */
export function packageFaults(project: Project): string[] {
  return [
    ...project.packages.filter((name) => layerOf(name) < 0).map((name) => `packages/${name}: it is in no layer`),
    ...faultsIn(project.imports, (each) => faultOf(each, project)),
  ];
}
