import type { Waiting } from "scel";
import { groupWaiting } from "#sim";
import { columns } from "./terminal-text.ts";

const MOST_ROWS = 12;

/** Who waits for what, with the agents that wait for the same in one row. */
export function waitingRows(waiting: readonly Waiting[]): string[] {
  const groups = groupWaiting(waiting);
  const rows = columns(groups.slice(0, MOST_ROWS).map((group) => [group.agent, group.components, group.waitsFor]));
  return groups.length > MOST_ROWS ? [...rows, `  and ${groups.length - MOST_ROWS} more, which --json lists`] : rows;
}
