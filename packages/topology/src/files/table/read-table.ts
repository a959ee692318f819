import { type Point, quote, type Value } from "#knowledge";
import { type Draft, positionOf } from "../../draft.ts";
import { isNumber, readNumber, readPoint } from "../numbers.ts";
import type { Reading } from "../options.ts";
import { attributeName, parseColumns } from "../roles.ts";
import type { TopologyFile } from "../topology-file.ts";
import { attributeOf, decimalMarkOf, idReader } from "./cells.ts";
import { findHead } from "./head.ts";
import { planOf, type Shape } from "./plan.ts";
import { type Row, Sheet } from "./sheet.ts";

interface Table {
  readonly sheet: Sheet;
  readonly body: readonly Row[];
  readonly names: readonly string[];
  readonly draft: Draft;
}

/** A line that is no comment and has a digit, as every row of positions does. */
const ROW_WITH_DIGIT = /^(?![ \t]*#)[^\d\n]*\d/gm;
/** A cell that goes on in the next line, after which lines are no count of rows. */
const OPEN_QUOTE = /^[^"\n]*(?:"[^"\n]*"[^"\n]*)*"[^"\n]*$/m;
const TOTAL = /^(?:grand )?(?:totals?|sum)\b/i;

const labelOf = ({ names }: Table, column: number): string =>
  names[column] ? `column ${quote(names[column])}` : `column ${column + 1}`;

/** Gives the id in a row at one of these columns. */
function idsIn(table: Table, columns: readonly number[]): (row: Row, column: number, role: string) => string {
  const toId = idReader(table.body, columns);
  return (row, column, role) => {
    const cell = row.cells[column];
    if (cell) return toId(cell);
    throw table.sheet.error(row, `this row has no ${role} in ${labelOf(table, column)}`, column);
  };
}

function linkReader(table: Table, { source, target }: Shape & { kind: "edges" }): (row: Row) => void {
  const { draft } = table;
  const idAt = idsIn(table, [source, target]);
  draft.notes.push(`read as an edge list, from ${labelOf(table, source)} to ${labelOf(table, target)}`);
  return (row) => draft.link(draft.mention(idAt(row, source, "source")), draft.mention(idAt(row, target, "target")));
}

/** Whether a row is the sum that a spreadsheet puts under the others. */
function isTotal({ nodes }: Draft, { cells }: Row, [x]: readonly number[]): boolean {
  if (nodes.length < 2 || !cells.some((cell) => TOTAL.test(cell))) return false;
  const sum = nodes.reduce((total, node) => total + (positionOf(node)?.[0] ?? 0), 0);
  return x !== undefined && Math.abs(sum - x) <= 0.001 * Math.abs(sum);
}

function nodeReader(table: Table, shape: Shape & { kind: "positions" }, { decimal }: Reading): (row: Row) => void {
  const { sheet, body, names, draft } = table;
  const { id: idColumn, coordinates, geographic } = shape;
  const mark = decimal ?? decimalMarkOf(sheet, body, coordinates.length > 1 ? coordinates : []);
  const attributes = names.flatMap((name, column) =>
    name === "-" || column === idColumn || (coordinates.includes(column) && !geographic)
      ? []
      : [{ column, name: attributeName(names.indexOf(name) === column && name ? name : `column${column + 1}`) }],
  );
  const refuse = (row: Row, column: number, wanted: string): never => {
    const cell = row.cells[column] ?? "";
    const other = isNumber(cell) ? `; the decimal mark was taken to be a ${mark ?? "point"} (--decimal)` : "";
    const title = row.line === body[0]?.line ? `; if it is no row of data, pass --skip ${row.line}` : "";
    const found = cell === "" ? "is empty" : `has ${quote(cell.slice(0, 40))}`;
    throw sheet.error(row, `${labelOf(table, column)} ${found}, and must have ${wanted}${other || title}`, column);
  };
  const positionAt = (row: Row): Point | number[] => {
    const [only = 0] = coordinates;
    if (coordinates.length === 1)
      return readPoint(row.cells[only] ?? "") ?? refuse(row, only, "a point such as (1, 2)");
    return coordinates.map((at) => readNumber(row.cells[at] ?? "", mark ?? "point") ?? refuse(row, at, "a number"));
  };
  const ids = idColumn === undefined ? "counted from 0" : `from ${labelOf(table, idColumn)}`;
  draft.notes.push(`read as positions from ${coordinates.map((at) => labelOf(table, at)).join(", ")}, with ids ${ids}`);
  draft.wireless = true;
  draft.geographic = geographic;
  const idAt = idsIn(table, idColumn === undefined ? [] : [idColumn]);
  const lines: number[] = [];
  return (row) => {
    const position = Object.freeze(positionAt(row));
    if (isTotal(draft, row, position)) return void draft.notes.push(`line ${row.line} is a total, and no node`);
    const id = idColumn === undefined ? String(lines.length) : idAt(row, idColumn, "id");
    const twin = draft.indexes.get(id);
    if (twin !== undefined) {
      const reason = `the id ${quote(id)} is on line ${lines[twin]} too; if it is no id, pass --columns`;
      throw sheet.error(row, reason, idColumn);
    }
    const entries: [string, Value][] = [["position", position]];
    for (const { column, name } of attributes) {
      const cell = row.cells[column];
      if (cell) entries.push([name, attributeOf(cell, mark)]);
    }
    lines.push(row.line);
    draft.add(id, Object.fromEntries(entries));
  };
}

/** Reads a table of positions or an edge list, as people and spreadsheets save them. */
export function readTable(file: TopologyFile, draft: Draft, reading: Reading): void {
  const sheet = new Sheet(file, reading);
  const columns = reading.columns === undefined ? undefined : parseColumns(reading.columns);
  const head = findHead(sheet, reading.header, columns);
  const { header, body } = head;
  const [first] = body;
  if (first === undefined) return;
  const { shape, names } = planOf(sheet, head, columns, reading);
  if (shape.kind === "positions" && !OPEN_QUOTE.test(file.text)) draft.expect(file.count(ROW_WITH_DIGIT, first.line));
  const table = { sheet, body, names, draft };
  const read = shape.kind === "edges" ? linkReader(table, shape) : nodeReader(table, shape, reading);
  // An edge list's further columns mean nothing here, so once it is known to be one, rows may differ in them.
  const mayBeWider = shape.kind === "edges" ? (columns ?? reading.format) !== undefined : columns?.kind === "listed";
  draft.notes.push(`the rows start on line ${first.line}${header ? `, under the header on line ${header.line}` : ""}`);
  sheet.walk((row) => {
    const { cells, line } = row;
    if (line < first.line || header?.cells.every((name, column) => name === cells[column])) return true;
    if (cells.length > names.length && !mayBeWider) {
      const counts = `this row has ${cells.length} cells, and ${header ? "the header has" : "most have"} ${names.length}`;
      const advice = "quote cells that hold the separator, or pass --separator or --columns";
      throw sheet.error(row, `${counts}; ${advice}`, names.length);
    }
    read(row);
    return true;
  });
}
