import { faultsIn } from "./imports.ts";
import { foldersOf, type Project } from "./project.ts";

/** How many of the folders around a file are `packages`, the package and its `src`. */
const DEPTH_OF_SRC = 3;

/** A folder below `src` that has an index.ts is entered from outside only through that file. */
export function indexFaults({ files, innerImports }: Project): string[] {
  const sources = new Set(files);
  return faultsIn(innerImports, ({ file, target }) => {
    const index = foldersOf(target)
      .slice(DEPTH_OF_SRC)
      .filter((folder) => !file.startsWith(folder))
      .map((folder) => `${folder}index.ts`)
      .find((each) => sources.has(each));
    return index === undefined || index === target ? undefined : `import it through ${index}`;
  });
}
