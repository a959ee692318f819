import { quote } from "#base";
import type { Value } from "#knowledge";
import { type DecimalMark, isMeasure, neededMark, plainNumber, readNumber } from "../numbers.ts";
import type { Row, Sheet } from "./sheet.ts";

/** Codes such as 007, and more digits than a number keeps. */
const DIGITS_AS_TEXT = /^(?:\+|0\d|-?\d{16,}$)/;
/** How a spreadsheet's last row is labelled. */
export const TOTAL = /^(?:grand )?(?:totals?|sum)\b/i;
/** A cell of the row of units that may stand under a header. */
export const UNIT = /^[([]?(?:[cmk]?m|met(?:er|re)s?|ft|px|deg(?:rees)?|°)[)\]]?$/i;
const DRESSED_UP = /^(?:\d+\.0+|\d(?:\.\d+)?e\+\d+|[０-９]+)$/i;

/**
 * The decimal mark that the coordinates need, or else the other cells. Undefined if no cell needs one. A coordinate
 * such as 1,234 is refused then, since a wrong guess would scale it by a thousand.
 */
export function decimalMarkOf(
  sheet: Sheet,
  body: readonly Row[],
  coordinates: readonly number[],
): DecimalMark | undefined {
  const needed = neededMark(body.flatMap(({ cells }) => coordinates.map((column) => cells[column] ?? "")));
  if (needed !== undefined) return needed;
  const elsewhere = neededMark(body.flatMap(({ cells }) => cells));
  for (const row of body) {
    for (const column of coordinates) {
      const cell = row.cells[column] ?? "";
      const [point, comma] = [readNumber(cell, "point"), readNumber(cell, "comma")];
      if (point === comma || (elsewhere !== "comma" && !cell.includes(","))) continue;
      const reason = `${quote(cell)} may be ${point} or ${comma}; pass --decimal point or --decimal comma`;
      throw sheet.error(row, reason, column);
    }
  }
  return elsewhere;
}

/**
 * Reads the ids of these columns. Where programs have written whole numbers as 12.0 or 1.2e+01, it gives 12, so that
 * both ends of a link agree; but not among ids such as 1.0 and 1.1.
 */
export function idReader(body: readonly Row[], columns: readonly number[]): (cell: string) => string {
  const hasFractions = body.some(({ cells }) => columns.some((column) => isMeasure(cells[column])));
  return (cell) => {
    const number = !hasFractions && DRESSED_UP.test(cell) ? Number(cell.normalize("NFKC")) : Number.NaN;
    return Number.isSafeInteger(number) ? String(number) : cell.normalize().replaceAll("\u00a0", " ");
  };
}

/** Two names that differ only as slips of typing do: in case, in the letters' width, or by a full stop. */
export function lookAlikes(names: readonly string[]): readonly [string, string] | undefined {
  const spellings = new Map<string, string>();
  for (const name of names) {
    const key = name.normalize("NFKC").toLowerCase().replace(/\.$/, "");
    const earlier = spellings.get(key) ?? name;
    if (earlier !== name) return [earlier, name];
    spellings.set(key, name);
  }
  return undefined;
}

/** A cell as an attribute: a number or a boolean where it is written as one, and otherwise its text. */
export function attributeOf(cell: string, mark: DecimalMark | undefined): Value {
  if (/^(?:true|false)$/i.test(cell)) return cell.length === "true".length;
  if (DIGITS_AS_TEXT.test(cell)) return cell;
  return (mark === undefined ? plainNumber(cell) : readNumber(cell, mark)) ?? cell.normalize();
}
