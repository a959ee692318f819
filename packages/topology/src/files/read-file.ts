import { existsSync } from "node:fs";
import { extname } from "node:path";
import { fileComplaint, quote, readTextFile, suggest } from "#base";
import type { Draft } from "../draft.ts";
import { GENERATOR_NAMES } from "../generators.ts";
import { type FileOptions, TopologyError } from "../topology.ts";
import { project } from "./geography.ts";
import { readGml } from "./gml.ts";
import { readGraphMl } from "./graphml.ts";
import { readNodeLink } from "./node-link.ts";
import type { Reading } from "./options.ts";
import { readTable } from "./table/read-table.ts";
import { TopologyFile } from "./topology-file.ts";

/** Just under the longest string that the engine can hold. */
const MOST_BYTES = 500 * 1024 * 1024;
const HEAD_LENGTH = 65_536;

const READERS = { positions: readTable, edges: readTable, json: readNodeLink, gml: readGml, graphml: readGraphMl };

/** By content first, since files are named carelessly. */
const SIGNATURES = [
  ["graphml", /^\s*<[?!\w]/],
  ["json", /^\s*(?:\/\/.*\n\s*)*(?:\{|\[\s*[[{\]])/],
  ["gml", /^(?:[ \t]*(?:Creator|Version)\s.*\s)?[ \t]*graph\s*\[/im],
] as const;

/** These would otherwise pass for tables, and be misread. */
const FOREIGN = [
  ["a ZIP archive or a workbook", /^(?:PK\p{Cc}{2}|ÐÏ\p{Cc}à)/u],
  ["compressed with gzip", /^\p{Cc}‹\p{Cc}/u],
  ["in the DOT language", /^[ \t]*(?:strict\s+)?(?:di)?graph\b[^\n{]*\n?\{/im],
  ["in Pajek's format", /^\*vertices\s/im],
  ["in the DIMACS format", /^p (?:edge|col|sp) +\d+ +\d+ *$/m],
  ["in Matrix Market's format", /^%%MatrixMarket/],
] as const;

function read(path: string): string {
  const [, word] = /^(\w{2,}):[^\\/]*$/.exec(path) ?? [];
  if ((word !== undefined || path === "" || GENERATOR_NAMES.includes(path)) && !existsSync(path)) {
    const advice = word === undefined ? "; write one such as grid:10x10" : suggest(word, GENERATOR_NAMES);
    throw new TopologyError(`the topology ${quote(path)} is neither a file nor a generator with its size${advice}`);
  }
  try {
    return readTextFile(path, MOST_BYTES);
  } catch (error) {
    throw new TopologyError(`cannot read the topology ${path}: ${fileComplaint(error)}`);
  }
}

/** Undefined for a table, whose kind its columns tell. */
function formatOf({ name, text }: TopologyFile): FileOptions["format"] {
  const head = text.slice(0, HEAD_LENGTH);
  const signed = SIGNATURES.find(([, signature]) => signature.test(head));
  if (signed !== undefined) return signed[0];
  const foreign = FOREIGN.find(([, signature]) => signature.test(head));
  if (foreign !== undefined)
    throw new TopologyError(`${name} is ${foreign[0]}; save it as CSV, an edge list, node-link JSON, GML or GraphML`);
  return SIGNATURES.find(([format]) => extname(name).toLowerCase() === `.${format}`)?.[0];
}

/** Fills the draft from the file that it is named after. */
export function readFile(draft: Draft, reading: Reading): void {
  const file = new TopologyFile(read(draft.name), draft.name, draft.limits);
  if (!/\S/.test(file.text)) throw new TopologyError(`${file.name} is empty`);
  READERS[reading.format ?? formatOf(file) ?? "positions"](file, draft, reading);
  if (draft.nodes.length === 0) throw new TopologyError(`${file.name} has no nodes`);
  project(draft, reading);
}
