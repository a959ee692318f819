import type { Inbox } from "#neighbours";
import type { Sender } from "./calculus/device.ts";

type Letters = Inbox<unknown, Sender>["letters"];

/**
 * An id that two of a device and its neighbours have, if both have sent since a time. A device that restarts leaves an
 * old letter under its id, and that is no fault.
 */
export function namesake(id: string, letters: Letters, since: number): string | undefined {
  const ids = new Set([id]);
  for (const { from, time } of letters) {
    if (time <= since) continue;
    if (ids.has(from.id)) return from.id;
    ids.add(from.id);
  }
  return undefined;
}
