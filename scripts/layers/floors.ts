import { faultsIn, type RelativeImport } from "./imports.ts";
import { FLOORS, UPWARD_IMPORTS } from "./layout.ts";
import { type Project, packageOf } from "./project.ts";

/** The folder directly in `src` that holds a file. A loose file in `src` has none. */
const floorOf = (file: string): string | undefined => /^packages\/[^/]+\/src\/([^/]+)\//.exec(file)?.[1];

export const mayPointUp = ({ file, target }: RelativeImport): boolean =>
  UPWARD_IMPORTS.some((allowed) => allowed.file === file && allowed.target === target);

function faultOf(each: RelativeImport): string | undefined {
  const floors = FLOORS.get(packageOf(each.file) ?? "") ?? [];
  const [from = "", to = ""] = [floorOf(each.file), floorOf(each.target)];
  const pointsUp = floors.includes(from) && floors.indexOf(to) > floors.indexOf(from);
  return pointsUp && !mayPointUp(each) ? `${from} may not import ${to}, which is a higher floor` : undefined;
}

function undeclaredFolderOf(file: string): string[] {
  const [name = "", floor] = [packageOf(file), floorOf(file)];
  const floors = FLOORS.get(name);
  if (floors === undefined || floor === undefined || floors.includes(floor)) return [];
  return [`packages/${name}/src/${floor}: it is none of the package's floors (${floors.join(", ")})`];
}

/** In a package that declares its floors, every folder in `src` is a floor, and imports no higher one. */
export function floorFaults({ files, innerImports }: Project): string[] {
  return [...new Set(files.flatMap(undeclaredFolderOf)), ...faultsIn(innerImports, faultOf)];
}
