import { quote } from "#base";
import {
  attributeName,
  attributeOf,
  type DecimalMark,
  decimalMarkOf,
  idsIn,
  labelOf,
  positionIn,
  type Row,
  type Table,
  TOTAL,
  UNIT,
} from "#formats";
import type { Value } from "#knowledge";
import type { Draft } from "../../draft.ts";
import type { Positions } from "./plan.ts";

/** A line that is no comment and has a digit, as every row of positions does. */
const ROW_WITH_DIGIT = /^(?![ \t]*#)[^\d\n]*\d/gm;
/** A cell that goes on in the next line, after which lines are no count of rows. */
const OPEN_QUOTE = /^[^"\n]*(?:"[^"\n]*"[^"\n]*)*"[^"\n]*$/m;

/** The columns that become attributes. Degrees stay among them, since the position may be projected. */
function attributeColumns({ names }: Table, { id, coordinates, geographic }: Positions): [string, number][] {
  return names.flatMap((name, column): [string, number][] => {
    if (name === "-" || column === id || (coordinates.includes(column) && !geographic)) return [];
    const isOwn = name !== "" && names.indexOf(name) === column;
    return [[isOwn ? attributeName(name) : `column${column + 1}`, column]];
  });
}

/** Returns the way to add a row of positions to the draft. A row of units and a spreadsheet's total are no nodes. */
export function nodeRows(table: Table, shape: Positions, draft: Draft, decimal?: DecimalMark): (row: Row) => void {
  const { sheet, body } = table;
  const { id: idColumn, coordinates } = shape;
  if (!OPEN_QUOTE.test(sheet.file.text)) draft.expect(sheet.file.count(ROW_WITH_DIGIT, body[0]?.line));
  const mark = decimal ?? decimalMarkOf(sheet, body, coordinates.length > 1 ? coordinates : []);
  const attributes = attributeColumns(table, shape);
  const idAt = idsIn(table, idColumn === undefined ? [] : [idColumn]);
  const ids = idColumn === undefined ? "counted from 0" : `from ${labelOf(table, idColumn)}`;
  draft.notes.push(`read as positions from ${coordinates.map((at) => labelOf(table, at)).join(", ")}, with ids ${ids}`);
  draft.wireless = true;
  draft.geographic = shape.geographic;
  const lines: number[] = [];
  let sum = 0;
  return (row) => {
    const { cells, line } = row;
    if (lines.length === 0 && coordinates.every((column) => UNIT.test(cells[column] ?? ""))) return;
    const position = Object.freeze(positionIn(table, row, coordinates, mark ?? "point"));
    const [x = 0] = position;
    if (Math.abs(sum - x) < 0.001 * Math.abs(sum) && cells.some((cell) => TOTAL.test(cell))) {
      draft.notes.push(`line ${line} is a total, and no node`);
      return;
    }
    const id = idColumn === undefined ? String(lines.length) : idAt(row, idColumn, "id");
    const twin = draft.indexes.get(id);
    if (twin !== undefined) {
      const reason = `the id ${quote(id)} is on line ${lines[twin]} too; if it is no id, pass --columns`;
      throw sheet.error(row, reason, idColumn);
    }
    const entries: [string, Value][] = [["position", position]];
    for (const [name, column] of attributes) if (cells[column]) entries.push([name, attributeOf(cells[column], mark)]);
    sum += x;
    lines.push(line);
    draft.add(id, Object.fromEntries(entries));
  };
}
