// Formats without keywords, which only the shape of their rows gives away.
import { isMeasure, isNumber, plainNumber, type Row, type Sheet } from "#formats";
import { ARROW } from "../guess.ts";
import { withoutComment } from "./columns.ts";

/** A row that starts as `a: b c` does. */
const LABELLED = /^[^\s:]+:(?:\s|$)/;

const isCount = (cell: string): boolean => /^\d+$/.test(cell);
const rises = (numbers: readonly number[]): boolean => numbers.every((each, i) => each >= (numbers[i - 1] ?? each));

/** The text that the sample was taken from, with its comments. */
const sampledText = ({ file, sample, isSampledWhole }: Sheet): string =>
  isSampledWhole ? file.text : file.text.slice(0, file.offsetOf(sample.at(-1)?.line ?? 0));

/** Whether each node's neighbours list it in turn, as far as their own lists are known. */
function isMutual(lists: ReadonlyMap<string, readonly string[]>): boolean {
  const sets = new Map([...lists].map(([node, others]) => [node, new Set(others)]));
  const pairs = [...lists].flatMap(([node, others]) =>
    others.filter((other) => lists.has(other)).map((other) => ({ node, other })),
  );
  return pairs.length > 0 && pairs.every(({ node, other }) => node !== other && sets.get(other)?.has(node));
}

/** The numbers of nodes and links, and then on line i the neighbours of node i, perhaps with weights. */
function isMetis({ sample, isSampledWhole }: Sheet): boolean {
  const [first, ...rows] = sample.filter(({ cells }) => !cells[0]?.startsWith("%"));
  if (first === undefined || ![first, ...rows].every(({ cells }) => cells.every(isCount))) return false;
  const [nodes = 0, links, code = 0, weights = 1, ...more] = first.cells.map(Number);
  if (links === undefined || more.length > 0 || !/^[01]{1,3}$/.test(String(code))) return false;
  const [hasSizes, hasNodeWeights, hasLinkWeights] = [...String(code).padStart(3, "0")].map((digit) => digit === "1");
  const lead = Number(hasSizes) + (hasNodeWeights ? weights : 0);
  const lists = rows.map(({ cells }) => cells.slice(lead).filter((_, at) => !hasLinkWeights || at % 2 === 0));
  const ends = lists.flat();
  if (rows.length > nodes || ends.some((end) => Number(end) < 1 || Number(end) > nodes)) return false;
  if (isSampledWhole && ends.length !== 2 * links) return false;
  // An empty line is a node without neighbours, and a comment is no node.
  const numbers = rows.map(({ line }, i) => (rows.length === nodes ? i + 1 : line - first.line));
  return isMutual(new Map(lists.map((list, i) => [String(numbers[i]), list])));
}

/** A square of numbers, perhaps with the nodes' names above it and before it. */
function isMatrix({ sample }: Sheet): boolean {
  const [top, ...below] = sample.map(({ cells }) => cells);
  const isNamed = below.every(([name], i) => name === top?.at(i - below.length));
  const rows = isNamed ? below.map((cells) => cells.slice(1)) : sample.map(({ cells }) => cells);
  if (rows.length < (isNamed ? 2 : 3) || rows.some(({ length }) => length !== rows.length)) return false;
  const square = rows.map((cells) => cells.map(plainNumber));
  const all = (test: (cell: number, i: number, j: number) => boolean): boolean =>
    square.every((row, i) => row.every((cell, j) => cell !== undefined && test(cell, i, j)));
  if (isNamed) return all(() => true);
  return (
    all((cell, i, j) => i !== j || cell === 0) &&
    (all((cell, i, j) => cell === square[j]?.[i]) || all((cell) => cell === 0 || cell === 1))
  );
}

/** On each line one node's times, each followed by two or three coordinates. */
function isBonnMotion(rows: readonly Row[]): boolean {
  const lines = rows.map(({ cells }) => cells.map((cell) => plainNumber(cell) ?? Number.NaN));
  const hasWaypoints = (size: number): boolean =>
    lines.some(({ length }) => length > size) &&
    lines.every((line) => line.length % size === 0 && rises(line.filter((_, at) => at % size === 0)));
  return !lines.some((line) => line.includes(Number.NaN)) && !lines.every(rises) && [3, 4].some(hasWaypoints);
}

/** Nodes with their labels, a line with only "#", and links between those nodes. */
function isTgf(sheet: Sheet): boolean {
  const { file, sample } = sheet;
  const mark = /^#[ \t]*$/m.exec(sampledText(sheet));
  if (mark === null) return false;
  const { line } = file.place(mark.index);
  const [above, below] = [sample.filter((row) => row.line < line), sample.filter((row) => row.line > line)];
  const nodes = new Set(above.map(({ cells }) => cells[0]));
  const linksNodes = ({ cells }: Row): boolean => nodes.has(cells[0]) && nodes.has(cells[1]);
  return below.length > 0 && nodes.size === above.length && below.every(linksNodes) && !above.some(linksNodes);
}

/** Each node stands in a comment, above its neighbours and their weights. */
function isLgl(sheet: Sheet): boolean {
  const { file, sample } = sheet;
  const isNeighbour = ({ cells }: Row): boolean => cells.length === 1 || (cells.length === 2 && isNumber(cells[1]));
  if (!file.text.startsWith("# ") || !sample.every(isNeighbour)) return false;
  const text = sampledText(sheet);
  // An edge list may have a comment above each node's own links.
  if (/^# (\S+)\n\1\s/m.test(text)) return false;
  const comments = text.match(/^#.*/gm) ?? [];
  const listed = new Set(sample.map(({ cells }) => `# ${cells[0]}`));
  return comments.every((line) => /^# \S+$/.test(line)) && comments.some((line) => listed.has(line));
}

/** The ids in a row, without a comment, and without the punctuation of `a: [b, c]` and `a -> b c`. */
function idsOf({ cells }: Row): readonly string[] {
  const words = LABELLED.test(cells[0] ?? "")
    ? cells
        .join(" ")
        .replace(":", " ")
        .split(/[\s,;'"[\]{}]+/)
    : cells;
  return withoutComment(words).filter((word) => !ARROW.test(word));
}

/**
 * Each row's other ids by its first one, from below the titles and the header. Undefined if a first id repeats, or a
 * cell is a weight or a coordinate.
 */
function neighbourLists(rows: readonly Row[]): Map<string, string[]> | undefined {
  const all = rows.map(idsOf).filter(({ length }) => length > 0);
  const heads = new Set(all.map(([node]) => node));
  const start = all.findIndex((ids) => ids.slice(1).some((id) => heads.has(id)));
  if (start < 0 || heads.size < all.length || all.slice(start).flat().some(isMeasure)) return undefined;
  return new Map(all.slice(start).map(([node = "", ...others]) => [node, others]));
}

/** Whether what follows a row's first two cells are nodes too, and no weights or labels. */
function isAdjacencyList(rows: readonly Row[]): boolean {
  const lists = neighbourLists(rows);
  if (lists === undefined || lists.size < 2) return false;
  if (rows.every(({ cells }) => LABELLED.test(cells[0] ?? ""))) return true;
  const others = [...lists.values()];
  const nodes = new Set([...lists.keys(), ...others.flatMap((list) => list.slice(0, 1))]);
  const further = others.flatMap((list) => list.slice(1));
  // Whole numbers that every row has are weights or coordinates, even where they are ids too.
  if (further.every(isCount) && others.every(({ length }) => length === others[0]?.length)) return false;
  return further.length > 0 && 2 * further.filter((cell) => nodes.has(cell)).length >= further.length;
}

/** Such a list leaves no doubt, even if its rows are as even as those of positions. */
function isMutualList({ sample }: Sheet): boolean {
  const lists = neighbourLists(sample);
  if (lists === undefined) return false;
  const others = [...lists.values()];
  const isClosed = others.every(
    (list) => list.every((other) => lists.has(other)) && new Set(list).size === list.length,
  );
  return isClosed && others.some(({ length }) => length > 1) && isMutual(lists);
}

const ADJACENCY_LIST = "an adjacency list, with a node and all its neighbours on each line";
const BONN_MOTION = "BonnMotion's movements, with a node's times and positions on each line";

/** What a sheet is, if its rows fit another format too well for chance. */
export function shapedFormat(sheet: Sheet): string | undefined {
  if (isMetis(sheet)) return "a graph in the METIS format";
  if (isMatrix(sheet)) return "an adjacency or distance matrix";
  if (isTgf(sheet)) return "a graph in the Trivial Graph Format";
  if (isLgl(sheet)) return "a graph in the LGL format";
  return isMutualList(sheet) ? ADJACENCY_LIST : undefined;
}

/** What rows resemble that cannot be read as a table, or only as an edge list that nobody has named. */
export function resemblance(rows: readonly Row[]): string | undefined {
  if (isAdjacencyList(rows)) return ADJACENCY_LIST;
  return isBonnMotion(rows) ? BONN_MOTION : undefined;
}
