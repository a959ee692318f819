// What a table's columns are like, as far as that speaks against the way in which it is read.
import { isMeasure, plainNumber } from "../../numbers.ts";
import { squash } from "../../roles.ts";
import type { Row } from "../sheet.ts";

const TIME_NAME =
  /^(?:t|ts|(?:sim|unix|date|gps|elapsed)?time(?:stamp|step)?|frame|step|tick|epoch|seconds)(?:s|ms|sec|utc)?$/;
const CLOCK_TIME =
  /^(?:\d{4}[-/]\d\d[-/]\d\d(?:[T ]\d\d:.*)?|\d\d?[./]\d\d?[./]\d{4}(?: .*)?|\d\d?:\d\d(?::\d\d(?:\.\d+)?)?)$/;

export const cellsIn = (rows: readonly Row[], column: number): string[] => rows.map(({ cells }) => cells[column] ?? "");

export function withoutComment(cells: readonly string[]): readonly string[] {
  const comment = cells.findIndex((cell) => cell.startsWith("#"));
  return comment < 0 ? cells : cells.slice(0, comment);
}

export const isTimeName = (name = ""): boolean => TIME_NAME.test(squash(name));

/** Whether most cells are dates or times of day. */
export const areClockTimes = (cells: readonly string[]): boolean =>
  2 * cells.filter((cell) => CLOCK_TIME.test(cell)).length > cells.length;

/** The differences between successive numbers. NaN stands beside a cell that is no number. */
export function stepsOf(cells: readonly string[]): number[] {
  const numbers = cells.map((cell) => plainNumber(cell) ?? Number.NaN);
  return numbers.slice(1).map((number, i) => number - (numbers[i] ?? number));
}

/** Whether numbers grow, and never fall. */
export function advance(cells: readonly string[]): boolean {
  const steps = stepsOf(cells);
  return steps.every((step) => step >= 0) && steps.some((step) => step > 0);
}

/** The share of two columns' values that both have, from 0 to 1. */
export function overlap(first: readonly string[], second: readonly string[]): number {
  const [some, others] = [new Set(first), new Set(second)];
  const shared = [...some].filter((value) => others.has(value)).length;
  return shared / (some.size + others.size - shared);
}

/** Whether two columns could be the ends of links: they hold ids, draw on the same ones, and differ in each row. */
export function couldBeEnds(first: readonly string[], second: readonly string[]): boolean {
  const varies = (cells: readonly string[]): boolean =>
    new Set(cells).size > 1 && !cells.some((cell) => cell === "" || isMeasure(cell));
  return varies(first) && varies(second) && overlap(first, second) >= 0.25 && first.every((id, i) => id !== second[i]);
}
