import type { Waiting } from "scel";

const NUMBER = new Intl.NumberFormat("en-US", {
  maximumSignificantDigits: 4,
  maximumFractionDigits: 0,
  roundingPriority: "morePrecision",
});
const EXPONENT = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 4, notation: "scientific" });
const MOST_NAMED = 3;

export function formatNumber(value: number): string {
  const size = Math.abs(value);
  return (size > 0 && size < 1e-6) || size >= 1e15 ? EXPONENT.format(value).toLowerCase() : NUMBER.format(value);
}

export function formatTime(milliseconds: number): string {
  return milliseconds > 0 && milliseconds < 1000
    ? `${formatNumber(milliseconds)} ms`
    : `${formatNumber(milliseconds / 1000)} s`;
}

export function formatParam(value: unknown): string {
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

export function formatGoal(metAt: number | null): string {
  return metAt === null ? "not met" : `met at ${formatTime(metAt)}`;
}

export interface WaitingGroup {
  readonly agent: string;
  readonly waitsFor: string;
  readonly count: number;
  /** The first few ids, and how many more there are. */
  readonly components: string;
}

/** Waiting agents by name and by what they wait for, the rarest first, since those are the ones to look into. */
export function groupWaiting(waiting: readonly Waiting[]): WaitingGroup[] {
  const groups = new Map<string, { agent: string; waitsFor: string; ids: string[] }>();
  for (const { component, agent = "", waitsFor } of waiting) {
    const key = `${agent}\n${waitsFor}`;
    const group = groups.get(key) ?? { agent, waitsFor, ids: [] };
    group.ids.push(component);
    groups.set(key, group);
  }
  return [...groups.values()]
    .sort((a, b) => a.ids.length - b.ids.length)
    .map(({ agent, waitsFor, ids }) => {
      const more = ids.length > MOST_NAMED ? ` and ${formatNumber(ids.length - MOST_NAMED)} more` : "";
      return { agent, waitsFor, count: ids.length, components: ids.slice(0, MOST_NAMED).join(", ") + more };
    });
}
