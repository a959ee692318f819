import { isBuiltin } from "node:module";
import { faultsIn } from "./imports.ts";
import { NODE_FILES, NODE_PACKAGES } from "./layout.ts";
import { type Project, packageOf } from "./project.ts";

/** The prefix also covers the modules of a later Node than the one that runs the check. */
export const isNodeModule = (specifier: string): boolean => specifier.startsWith("node:") || isBuiltin(specifier);

function mayImportNode(file: string): boolean {
  const name = packageOf(file);
  return name === undefined || NODE_PACKAGES.includes(name) || NODE_FILES.has(file);
}

/** In the packages that are not tied to Node, only the listed files import its modules. */
export function nodeImportFaults({ imports }: Project): string[] {
  return faultsIn(imports, ({ file, specifier }) =>
    isNodeModule(specifier) && !mayImportNode(file)
      ? "only the files that scripts/layers/layout.ts lists may import Node's modules"
      : undefined,
  );
}
