import { type Edge, findCircles } from "./find-circles.ts";
import { mayPointUp } from "./floors.ts";
import { placeOf, type RelativeImport } from "./imports.ts";
import { MOST_FILES_IN_A_CIRCLE } from "./layout.ts";
import { foldersOf, type Project } from "./project.ts";

interface SiblingEdge extends Edge {
  readonly cause: RelativeImport;
}

const listed = (heading: string, lines: readonly string[]): string => [`${heading}:`, ...lines].join("\n  ");

/** An import as an edge between two entries of the innermost folder that holds both its files. */
function betweenSiblings(cause: RelativeImport): SiblingEdge {
  const { file, target } = cause;
  const depth = foldersOf(file).filter((folder) => target.startsWith(folder)).length;
  return { from: foldersOf(file)[depth] ?? file, to: foldersOf(target)[depth] ?? target, cause };
}

/** No folder lies on a circle with the folders and the loose files beside it. */
export function folderCircles({ innerImports }: Project): string[] {
  const edges = innerImports.filter((each) => !mayPointUp(each)).map(betweenSiblings);
  return findCircles(edges)
    .filter((circle) => circle.some((sibling) => sibling.endsWith("/")))
    .map((circle) =>
      listed(
        `${circle.join(", ")} import each other`,
        edges.filter(({ from, to }) => circle.includes(from) && circle.includes(to)).map(({ cause }) => placeOf(cause)),
      ),
    );
}

/** A circle of files is small enough to be read as a whole. */
export function fileCircles({ innerImports }: Project): string[] {
  return findCircles(innerImports.map(({ file, target }) => ({ from: file, to: target })))
    .filter((circle) => circle.length > MOST_FILES_IN_A_CIRCLE)
    .map((circle) =>
      listed(`${circle.length} files import each other, and at most ${MOST_FILES_IN_A_CIRCLE} may`, circle),
    );
}
