import { Scanner, type Source } from "#base";
import { scalar } from "#formats";

/** Python writes NaN where a value is missing. */
const WORDS = new Map<string, unknown>(Object.entries({ true: true, false: false, null: null, NaN: null, Infinity }));

/** `JSON.parse` would round such a number, and so change an id or make two alike. */
const LONG_INTEGER = /[[:,]\s*-?\d{16,}(?![\d.e])/i;

/** The keys and indexes that lead to a value. */
export type Path = readonly (string | number)[];

/** Hears of each value of a document. */
type Listener = (path: Path, offset: number) => void;

/** Slower than `JSON.parse`, but it knows places, and forgives comments, trailing commas and Python's NaN. */
function scan(source: Source, listener?: Listener): unknown {
  const scanner = new Scanner(source);
  const path: (string | number)[] = [];
  const within = (step: string | number): unknown => {
    path.push(step);
    const item = value();
    path.pop();
    return item;
  };
  const entry = (): [string, unknown] => {
    if (scanner.token.kind !== "string") throw scanner.expected("a key in quotes");
    const key = scanner.next().text;
    scanner.expect(":");
    return [key, within(key)];
  };
  const value = (): unknown => {
    listener?.(path, scanner.token.start);
    let index = 0;
    if (scanner.accept("[")) return scanner.nested(() => scanner.list("]", () => within(index++)));
    if (scanner.accept("{")) return scanner.nested(() => Object.fromEntries(scanner.list("}", entry)));
    const negative = scanner.accept("-");
    const { kind, text } = scanner.token;
    if (kind === "number") return scalar((negative ? "-" : "") + scanner.next().text);
    const plain = kind === "string" ? text : WORDS.get(kind === "word" ? text : "");
    if (plain === undefined || (negative && typeof plain !== "number")) throw scanner.expected("a value");
    scanner.next();
    return negative ? -Number(plain) : plain;
  };
  const document = value();
  if (scanner.token.kind !== "end") throw scanner.expected("the end");
  return document;
}

export function parseJson(source: Source): unknown {
  if (LONG_INTEGER.test(source.text)) return scan(source);
  try {
    return JSON.parse(source.text);
  } catch {
    return scan(source);
  }
}

/** Where the value at a path starts. It reads the text again, so it is for errors only. */
export function locate(source: Source, wanted: Path): number {
  let found = 0;
  scan(source, (path, offset) => {
    if (path.length === wanted.length && path.every((step, i) => step === wanted[i])) found = offset;
  });
  return found;
}
