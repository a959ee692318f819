import type { Clock } from "#base";
import type { Saved } from "../model/effect.ts";

/** What an agent must wait for before it hears of an outcome: the disk, and then the clock. Mostly that is nothing. */
export function pauseFor(clock: Clock, saved: Saved): Promise<void> | undefined {
  return saved === undefined ? clock.pace() : saved.then(() => clock.pace());
}

/** Calls back once the code that is running now has finished, and the clock lets agents resume. */
export function afterPause(clock: Clock, callback: () => void): void {
  void (clock.pace() ?? Promise.resolve()).then(callback);
}
