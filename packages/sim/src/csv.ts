import { encodeValue, type Value } from "#knowledge";
import type { Sample } from "./sampler.ts";

/** A cell that stays text: a spreadsheet would run one that starts like a formula. */
export function textCell(text: string): string {
  const safe = /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** Numbers, booleans and text as they are, nothing for null, and anything else as JSON. */
export function valueCell(value: Value): string {
  if (value === null) return "";
  if (Number.isFinite(value)) return String(value);
  return textCell(typeof value === "object" ? JSON.stringify(encodeValue(value)) : String(value));
}

/** One row for each sample, with the time in milliseconds. A metric that is not finite leaves its cell empty. */
export function samplesToCsv(samples: readonly Sample[]): string {
  const header = ["time", ...Object.keys(samples[0]?.metrics ?? {})].map(textCell);
  const rows = samples.map(({ time, metrics }) =>
    [time, ...Object.values(metrics)].map((n) => (Number.isFinite(n) ? n : "")),
  );
  return [header, ...rows].map((cells) => `${cells.join(",")}\n`).join("");
}
