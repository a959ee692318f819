import { quote, type Value } from "#knowledge";
import { type DecimalMark, neededMark, plainNumber, readNumber } from "../numbers.ts";
import type { Row, Sheet } from "./sheet.ts";

/** Codes such as 007, and more digits than a number keeps. */
const DIGITS_AS_TEXT = /^(?:\+|0\d|-?\d{16,}$)/;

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

/** A cell as an attribute: a number or a boolean where it is written as one, and otherwise its text. */
export function attributeOf(cell: string, mark: DecimalMark | undefined): Value {
  if (/^(?:true|false)$/i.test(cell)) return cell.length === "true".length;
  if (DIGITS_AS_TEXT.test(cell)) return cell;
  return (mark === undefined ? plainNumber(cell) : readNumber(cell, mark)) ?? cell.normalize();
}
