import { Agent } from "./agent.ts";
import { Predicate } from "./predicate.ts";
import { isList, type Tuple, type Value } from "./value.ts";

export const IDENTIFIER = /^[\p{L}_$][\p{L}\p{M}\p{N}_$]*$/u;

/** A string literal that is also safe to print on a terminal. */
export function quote(text: string): string {
  return JSON.stringify(text).replace(
    /[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** A value as a literal of the predicate language. Equal values give equal text. */
export function formatValue(value: Value): string {
  if (typeof value === "string") return quote(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (isList(value)) return `[${value.map(formatValue).join(", ")}]`;
  if (value instanceof Uint8Array) return `bytes("${Buffer.from(value).toString("base64")}")`;
  if (value instanceof Agent) return `agent(${[value.name, ...value.args].map(formatValue).join(", ")})`;
  if (value instanceof Predicate) return `where(${value})`;
  const entries = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
  return `{${entries.map(([key, item]) => `${IDENTIFIER.test(key) ? key : quote(key)}: ${formatValue(item)}`).join(", ")}}`;
}

/**
 * A tuple as text.
 *
 * @example formatTuple(["at", 3, 5]) // ("at", 3, 5)
 */
export function formatTuple(tuple: Tuple): string {
  return `(${tuple.map(formatValue).join(", ")})`;
}
