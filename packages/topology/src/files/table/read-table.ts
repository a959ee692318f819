import { quote } from "#base";
import type { Draft } from "../../draft.ts";
import type { Reading } from "../options.ts";
import { parseColumns } from "../roles.ts";
import type { TopologyFile } from "../topology-file.ts";
import { lookAlikes } from "./cells.ts";
import { walkAboveFoot } from "./foot.ts";
import { findHead } from "./head.ts";
import { nodeRows } from "./node-rows.ts";
import { type Edges, planOf } from "./plan.ts";
import { type Row, Sheet } from "./sheet.ts";
import { idsIn, labelOf, type Table } from "./table.ts";

/** Larger lists are written by programs, which make no slips. */
const MOST_COMPARED = 10_000;

function linkRows(table: Table, { source, target }: Edges, draft: Draft): (row: Row) => void {
  const idAt = idsIn(table, [source, target]);
  draft.notes.push(`read as an edge list, from ${labelOf(table, source)} to ${labelOf(table, target)}`);
  return (row) => draft.link(draft.mention(idAt(row, source, "source")), draft.mention(idAt(row, target, "target")));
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
  const table = { ...head, sheet, names };
  const read = shape.kind === "edges" ? linkRows(table, shape, draft) : nodeRows(table, shape, draft, reading.decimal);
  // An edge list's further columns mean nothing here, so once it is known to be one, rows may differ in them.
  const mayBeWider = shape.kind === "edges" ? (columns ?? reading.format) !== undefined : columns?.kind === "listed";
  draft.notes.push(`the rows start on line ${first.line}${header ? `, under the header on line ${header.line}` : ""}`);
  const [note] = walkAboveFoot(sheet, first.line, (row) => {
    const { cells } = row;
    if (header?.cells.every((name, column) => name === cells[column])) return;
    if (cells.length > names.length && !mayBeWider) {
      const others = header === undefined ? "most have" : "the header has";
      const counts = `this row has ${cells.length} cells, and ${others} ${names.length}`;
      const advice = "quote cells that hold the separator, or pass --separator or --columns";
      throw sheet.error(row, `${counts}; ${advice}`, names.length);
    }
    read(row);
  });
  // An edge list declares no nodes, so a slip makes a new one.
  const alike =
    shape.kind === "edges" ? lookAlikes(draft.nodes.slice(0, MOST_COMPARED).map(({ id }) => id)) : undefined;
  if (alike !== undefined) draft.notes.push(`${alike.map(quote).join(" and ")} look alike, and are two nodes`);
  if (note !== undefined) draft.notes.push(`the notes from line ${note.line} on are left out`);
}
