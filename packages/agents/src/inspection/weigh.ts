import { Agent } from "#knowledge";

/** Roughly the bytes of a value or a template. Counting stops once past `cap`, so that a large one is quick to tell. */
export function weigh(value: unknown, cap: number): number {
  if (typeof value === "string" || value instanceof Uint8Array) return 8 + value.length;
  if (typeof value !== "object" || value === null) return 8;
  let total = 8;
  for (const part of Array.isArray(value) ? value : value instanceof Agent ? value.args : Object.entries(value)) {
    total += weigh(part, cap - total);
    if (total > cap) break;
  }
  return total;
}
