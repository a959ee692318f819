import { quote } from "#base";
import { isMeasure, isNumber } from "../../numbers.ts";
import { rolesOf, squash } from "../../roles.ts";
import { ARROW } from "../guess.ts";
import type { Edges } from "../plan.ts";
import { commonest } from "../separator.ts";
import type { Row } from "../sheet.ts";
import { labelOf, type Table } from "../table.ts";
import { areClockTimes, cellsIn, isTimeName, overlap, stepsOf, withoutComment } from "./columns.ts";
import type { Doubt, Guessed } from "./doubt.ts";
import { otherEnds } from "./other-ends.ts";

const ATTRIBUTE_NAME =
  /^(?:node)?(?:label|name|title|description|type|kind|class|category|group|community|cluster|role|colou?r|size|weight|value|degree|status|room|floor)$/;
const LINK_NAME = /neighbou?r|parent|child|peer|next|link|gateway|connect|friend|adj|id2?$/;
const KEYWORD =
  /^(?:(?:node|edge|link|arc)s?|vertex|vertices|(?:di)?graph|network|version|dimension|set|add|connect)$/i;
/** What is left of code: a mark at the end, an assignment, a variable, or marks alone. */
const PUNCTUATED = /[;,]$|[^:]:$|^\w+=[^=]|^\$\w|^[!-/:-@[-`{-~]{2,}$|^[:=]$/;
/** Keywords stand among the first rows, or else on many. */
const TOP_ROWS = 5;

const EDGES = "if it is an edge list, pass --format edges";

function isUnbalanced(id: string): boolean {
  const count = (mark: string): number => id.split(mark).length - 1;
  return count("(") !== count(")") || count("[") !== count("]") || /[{}]|^<|^"|"$/.test(id);
}

/** `id,label` and the like, whether it was taken for the header or for a link. */
function nodeTable({ header, body, source, target, sources, targets }: Guessed): Doubt | undefined {
  const row = header ?? body[0];
  if (row === undefined || new Set(sources).size < sources.length) return undefined;
  const [first = "", second = ""] = [row.cells[source], row.cells[target]].map((name = "") => squash(name));
  const reason = "this looks like a table of nodes, with neither links nor positions";
  if (rolesOf([first]).id !== undefined && ATTRIBUTE_NAME.test(second))
    return { row, reason, advice: EDGES, isSure: true };
  if (overlap(sources, targets) > 0 || LINK_NAME.test(second)) return undefined;
  const isNumbered = stepsOf(sources).every((step) => step === 1) && !targets.some(isNumber);
  return first === "id" || (isNumbered && new Set(targets).size > 1) ? { row, reason, advice: EDGES } : undefined;
}

function times(table: Guessed): Doubt | undefined {
  const { header, body, names, source, target } = table;
  const column = [source, target].find((at) => isTimeName(names[at]) || areClockTimes(cellsIn(body, at)));
  const row = header ?? body[0];
  if (column === undefined || row === undefined) return undefined;
  const reason = `${labelOf(table, column)} looks like times, as in a track or a list of contacts, and they become nodes`;
  return { row, reason, advice: "name the ends of the links, as in --columns source=2,target=3" };
}

function keywords({ body, spare, sources, targets }: Guessed): Doubt | undefined {
  const ends = new Set(targets);
  // Formats such as DIMACS start each line with a letter, which is otherwise a fine id.
  const isLettered = spare >= 0 && sources.every((id) => /^[ev]$/i.test(id));
  const isKeyword = (id: string): boolean => !ends.has(id) && (KEYWORD.test(id) || isLettered);
  const at = sources.findIndex(isKeyword);
  const row = body[at];
  if (row === undefined || (at >= TOP_ROWS && 4 * sources.filter(isKeyword).length < body.length)) return undefined;
  return {
    row,
    reason: `${quote(sources[at] ?? "")} looks like a keyword of another format, and becomes a node`,
    advice: EDGES,
  };
}

function punctuation({ body, source, target }: Guessed): Doubt | undefined {
  for (const row of body) {
    const id = [row.cells[source], row.cells[target]].find((cell = "") => isUnbalanced(cell) || PUNCTUATED.test(cell));
    if (id === undefined) continue;
    const reason = `${quote(id.slice(0, 40))} has the brackets or punctuation of another format, and becomes a node`;
    return { row, reason, advice: EDGES };
  }
  return undefined;
}

/** A first row that gives the numbers of nodes and links, as many benchmark files have. */
function sizes({ body, count, sources, targets }: Guessed): Doubt | undefined {
  const [row] = body;
  if (row === undefined || count < 3 || row.cells.length > 3) return undefined;
  const [nodes = 0, ...others] = row.cells.map(Number);
  const [links, width = nodes] = others.reverse();
  const ids = [...sources.slice(1), ...targets.slice(1)].map(Number);
  const fits = links === count - 1 && ids.every((id) => id <= Math.max(nodes, width));
  if (!fits || (count === body.length && 2 * new Set(ids).size < nodes)) return undefined;
  const reason = "this row looks like the numbers of nodes and links, and becomes a link";
  return { row, reason, advice: `if so pass --skip ${row.line}, or else --format edges` };
}

/** Rows of several lengths, unless all that some of them lack is a weight. */
function raggedness({ header, body, target, targets }: Guessed): Doubt | undefined {
  if (header !== undefined) return undefined;
  const isWeight = targets.some((id) => !isNumber(id)) ? isNumber : isMeasure;
  const further = ({ cells }: Row): readonly string[] => withoutComment(cells).slice(target + 1);
  const usual = commonest(body.map((row) => further(row).length));
  // A lone row has no others to differ from.
  const row = body.length === 1 && usual > 1 ? body[0] : body.find((each) => further(each).length !== usual);
  const cells = body.flatMap(further);
  if (row === undefined || (cells.every(isNumber) && cells.some((cell) => isWeight(cell)))) return undefined;
  const reason = "the rows are ragged, as in an adjacency list, and only the first two ids of each are read";
  return { row, reason, advice: EDGES };
}

const SIGNS = [otherEnds, nodeTable, times, sizes, keywords, punctuation, raggedness];

/** The best reason to think that a table of `count` rows is no edge list, though it can be read as one. */
export function doubtOfLinks(table: Table, shape: Edges, count: number): Doubt | undefined {
  const { source, target } = shape;
  const body = table.body.slice(0, count);
  const isSpare = (cell: string, column: number): boolean => column > target && !ARROW.test(cell);
  const spare = body[0]?.cells.findIndex(isSpare) ?? -1;
  const guessed = {
    ...table,
    ...shape,
    body,
    count,
    spare,
    sources: cellsIn(body, source),
    targets: cellsIn(body, target),
  };
  return SIGNS.reduce<Doubt | undefined>((doubt, sign) => doubt ?? sign(guessed), undefined);
}
