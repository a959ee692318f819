import { type Point, toPoint } from "#knowledge";

export type DecimalMark = "point" | "comma";

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const GROUPED = /^[+-]?[1-9]\d{0,2}(?:[, '’]\d{3})+(?:\.\d*)?$/;

/** A finite number without any grouping of digits, and not what `Number` reads besides, such as "" or "0x10". */
export function plainNumber(text: string): number | undefined {
  const number = PLAIN.test(text) ? Number(text) : Number.NaN;
  return Number.isFinite(number) ? number + 0 : undefined;
}

/** A number as it is written where this is the decimal mark, with or without groups of thousands. */
export function readNumber(cell: string, mark: DecimalMark): number | undefined {
  const pointed = mark === "point" ? cell : cell.replace(/[.,]/g, (char) => (char === "." ? "," : "."));
  const plain = plainNumber(pointed);
  if (plain !== undefined) return plain;
  const typed = pointed.normalize("NFKC").replace("−", "-");
  return plainNumber(GROUPED.test(typed) ? typed.replace(/[, '’]/g, "") : typed);
}

export function isNumber(cell = ""): boolean {
  return (readNumber(cell, "point") ?? readNumber(cell, "comma")) !== undefined;
}

/** Whether a cell is a number that nobody would choose as an id. */
export function isMeasure(cell = ""): boolean {
  const number = plainNumber(cell) ?? readNumber(cell, "comma") ?? readNumber(cell, "point") ?? 0;
  return number < 0 || !Number.isInteger(number);
}

/** The decimal mark that most of these cells need in order to be numbers. Undefined if none needs one. */
export function neededMark(cells: readonly string[]): DecimalMark | undefined {
  const [points = 0, commas = 0] = (["comma", "point"] as const).map(
    (other) => cells.filter((cell) => isNumber(cell) && readNumber(cell, other) === undefined).length,
  );
  if (points + commas === 0) return undefined;
  return commas > points ? "comma" : "point";
}

/** A word as a number, unless it is none or would lose digits. NaN stands for a missing value. */
export function scalar(word: string): number | string | undefined {
  if (/^-?\d+$/.test(word) && !Number.isSafeInteger(Number(word))) return word;
  if (/^[+-]?inf(?:inity)?$/i.test(word)) return word.startsWith("-") ? -Infinity : Infinity;
  return plainNumber(word) ?? (/^nan$/i.test(word) ? undefined : word);
}

/** A point in one piece of text: `1,2`, `(1.5, 2)`, `[1 2 3]`, `POINT(1 2)`, or `1,2!` as Graphviz pins it. */
export function readPoint(text: string): Point | undefined {
  const parts = text.replace(/^(?:point\s*)?[([]|[)\]!]$/gi, "").trim();
  return toPoint(parts.split(/\s*[,;]\s*|\s+/, 4).map(plainNumber));
}
