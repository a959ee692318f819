import { encodeValue, isList, type Json, type Limits, snapshot } from "#knowledge";

function sorted(_: string, json: Json): Json {
  if (typeof json !== "object" || json === null || isList(json)) return json;
  return Object.fromEntries(Object.entries(json).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** Text that is the same for equal keys, in every process. */
export function keyText(key: unknown, limits: Limits): string {
  const json = encodeValue(snapshot(key, "a key", limits));
  return typeof json === "object" ? JSON.stringify(json, sorted) : JSON.stringify(json);
}
