import { Agent } from "./agent.ts";
import { Predicate } from "./predicate.ts";
import { isList, type Value } from "./value.ts";

const float = new DataView(new ArrayBuffer(8));

/** Folds one more number into a hash. */
export function mix(hash: number, next: number): number {
  const mixed = Math.imul(hash ^ next, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

function hashText(text: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash;
}

/** Equal values have equal hashes. Indexes use it to narrow a search, and then compare the values themselves. */
export function hashValue(value: Value): number {
  if (typeof value === "string") return hashText(value);
  if (typeof value === "number") {
    if ((value | 0) === value) return value | 0;
    float.setFloat64(0, value);
    return mix(mix(1, float.getInt32(0)), float.getInt32(4));
  }
  if (typeof value === "boolean") return value ? 0x51ed270b : 0x2545f491;
  if (value === null) return 0x1b873593;
  if (isList(value)) return value.reduce((hash: number, item) => mix(hash, hashValue(item)), 0x27d4eb2f);
  if (value instanceof Uint8Array) return value.reduce(mix, 0x165667b1);
  if (value instanceof Agent) return mix(hashText(value.name), hashValue(value.args));
  if (value instanceof Predicate) return hashText(value.toString());
  // A sum, since the order of keys is no part of an object's content.
  return Object.entries(value).reduce((hash, [key, item]) => (hash + mix(hashText(key), hashValue(item))) | 0, 7);
}

/** A Map key that equal values share. Only lists and objects may share one with a different value, and seldom do. */
export type Key = string | number | boolean | null | bigint;

export function keyOf(value: Value): Key {
  return typeof value === "object" && value !== null ? BigInt(hashValue(value)) : value;
}
