export { parseTemplate } from "./space/parse-template.ts";
export { formatTemplate, matches, type Pattern } from "./space/pattern.ts";
export type { Repository, Stored } from "./space/repository.ts";
export { TupleSpace } from "./space/tuple-space.ts";
export { formatTuple } from "./value/format.ts";
