import { quote } from "#base";
import type { DataFile } from "#formats";
import { CELL, type GridMap } from "./grid-map.ts";
import { checkMapSize } from "./map-size.ts";

/** Ground and swamp can be walked on. E marks stations in the warehouses of the League of Robot Runners. */
const FREE = ".GSE";
/** Out of bounds, trees, and water, which cannot be entered from the ground. */
const BLOCKED = "@OTW";

const HEADER = /^\s*(?:(?:type|height|width)[ \t]+\S+[ \t]*\n\s*)+(?:map[ \t]*(?:\n|$))?/i;

export const isMovingAi = ({ text }: DataFile): boolean => HEADER.test(text);

/** Reads a map of the MovingAI benchmarks. Its first row has the least y, so that their trips' coordinates hold. */
export function readMovingAi(file: DataFile): GridMap {
  const [header = ""] = HEADER.exec(file.text) ?? [];
  const size = (key: string): number => {
    const [, digits] = new RegExp(String.raw`${key}\s+(\d+)\s`, "i").exec(header) ?? [];
    if (digits === undefined) throw file.error(`a MovingAI map needs its ${key} on a line such as "${key} 32"`, 0);
    return Number(digits);
  };
  const [columns, rows] = [size("width"), size("height")];
  checkMapSize(file.name, columns, rows);
  const cells = new Uint8Array(columns * rows);
  const lines = /\S(?:.*\S)?/g;
  lines.lastIndex = header.length;
  for (let row = 0; row < rows; row++) {
    const line = lines.exec(file.text);
    if (line === null)
      throw file.error(`the map ends after ${row} rows, and its height is ${rows}`, file.text.trimEnd().length);
    const [letters] = line;
    if (letters.length !== columns)
      throw file.error(`this row has ${letters.length} cells, and the map's width is ${columns}`, line.index);
    for (let column = 0; column < columns; column++) {
      const letter = letters.charAt(column);
      if (BLOCKED.includes(letter)) cells[row * columns + column] = CELL.occupied;
      else if (!FREE.includes(letter)) {
        const known = `${[...FREE].join(" ")} are free, and ${[...BLOCKED].join(" ")} are blocked`;
        throw file.error(`${quote(letter)} is no terrain; ${known}`, line.index + column);
      }
    }
  }
  const surplus = lines.exec(file.text);
  if (surplus !== null) throw file.error(`the map has more rows than its height of ${rows}`, surplus.index);
  return { columns, rows, cell: 1, origin: [0, 0], cells };
}
