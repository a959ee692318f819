import { UsageError } from "./failure.ts";

const DECIMAL = /^[+-]?(?:(?:\d+(?:_\d+)*(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|Infinity)$/i;
const UNITS = new Map(Object.entries({ "": 1, ms: 1, s: 1000, m: 60_000, min: 60_000, h: 3_600_000, d: 86_400_000 }));
const BOOLEANS = new Map(
  Object.entries({ true: true, false: false, yes: true, no: false, on: true, off: false, 1: true, 0: false }),
);

/** NaN for what `Number` would read although nobody means it as a number, such as "" or "0x10". */
function decimal(text: string): number {
  return DECIMAL.test(text.trim()) ? Number(text.replaceAll("_", "")) : Number.NaN;
}

function refuse(flag: string, text: string, wanted: string): never {
  throw new UsageError(`${flag} must be ${wanted}, not ${JSON.stringify(text)}`);
}

export function wholeNumber(flag: string, text: string): number {
  return Number.isSafeInteger(decimal(text)) ? decimal(text) : refuse(flag, text, "a whole number");
}

export function count(flag: string, text: string, least: number): number {
  return wholeNumber(flag, text) >= least ? decimal(text) : refuse(flag, text, `a whole number of at least ${least}`);
}

/** A probability that leaves something open. With `certain`, it may be 1. */
export function probability(flag: string, text: string, certain = false): number {
  const value = decimal(text);
  if (value > 0 && (value < 1 || (certain && value === 1))) return value;
  return refuse(flag, text, `a number above 0 and ${certain ? "at most" : "below"} 1, such as 0.${certain ? 9 : "05"}`);
}

/** Reads a flag that may have been left out. */
export function optional<T>(text: string | undefined, read: (text: string) => T): T | undefined {
  return text === undefined ? undefined : read(text);
}

export function length(flag: string, text: string): number {
  return decimal(text) >= 0 ? decimal(text) : refuse(flag, text, "a number of at least 0");
}

export function positiveLength(flag: string, text: string): number {
  return decimal(text) > 0 && decimal(text) < Infinity ? decimal(text) : refuse(flag, text, "a number above 0");
}

/** Milliseconds. A bare number is milliseconds too. */
export function duration(flag: string, text: string): number {
  const [, amount = "", unit = ""] = /^(.*?)\s*([a-z]*)$/is.exec(text.trim()) ?? [];
  // Rounded to the microsecond, since 1.1 * 1000 is not 1100.
  const milliseconds = Math.round(decimal(amount) * (UNITS.get(unit.toLowerCase()) ?? Number.NaN) * 1000) / 1000;
  return milliseconds >= 0 && milliseconds < Infinity
    ? milliseconds
    : refuse(flag, text, "a time such as 500ms, 90s, 5m or 2h");
}

/** Reads a text with the type of an example. */
export function like(example: unknown, flag: string, text: string): unknown {
  switch (typeof example) {
    case "string":
      return text;
    case "number":
      return Number.isNaN(decimal(text)) ? refuse(flag, text, "a number") : decimal(text);
    case "boolean":
      return BOOLEANS.get(text.trim().toLowerCase()) ?? refuse(flag, text, "true or false");
    default:
      try {
        return JSON.parse(text);
      } catch {
        return example === null || example === undefined
          ? text
          : refuse(flag, text, `JSON like ${JSON.stringify(example)}`);
      }
  }
}

export function assignments(
  flag: string,
  pairs: readonly string[],
  form = "name=value",
): [name: string, text: string][] {
  return pairs.map((pair) => {
    const [, name = "", text = ""] = /^\s*([^=]+?)\s*=(.*)$/s.exec(pair) ?? refuse(flag, pair, form);
    return [name, text];
  });
}
