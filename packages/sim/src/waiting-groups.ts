import type { Waiting } from "scel";
import { formatNumber } from "./summary.ts";

const MOST_NAMED = 3;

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
  for (const { component, agent = "", waitsFor: action, hint } of waiting) {
    const waitsFor = hint === undefined ? action : `${action} (${hint})`;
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
