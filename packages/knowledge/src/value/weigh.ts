import { Agent } from "./agent.ts";
import { Predicate } from "./predicate.ts";

/** Roughly the bytes of a value or a template. Counting stops once past `cap`, so that a large one is quick to tell. */
export function weigh(value: unknown, cap: number): number {
  if (typeof value === "string" || value instanceof Uint8Array) return 8 + value.length;
  if (typeof value !== "object" || value === null) return 8;
  if (value instanceof Agent) return 8 + weigh(value.args, cap);
  if (value instanceof Predicate) return weigh(value.toString(), cap);
  let total = 8;
  if (Array.isArray(value))
    for (let i = 0; i < value.length && total <= cap; i++) total += weigh(value[i], cap - total);
  else {
    for (const key in value) {
      total += key.length + weigh(Reflect.get(value, key), cap - total);
      if (total > cap) break;
    }
  }
  return total;
}
