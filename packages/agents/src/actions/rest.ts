import type { Clock } from "#base";

/** What an agent must wait for before it hears of an outcome: the disk, and then the clock. Mostly that is nothing. */
export function restFor(clock: Clock, saved: Promise<unknown> | undefined): Promise<void> | undefined {
  return saved === undefined ? clock.pace() : saved.then(() => clock.pace());
}

/** Calls back once the code that is running now has finished, and the clock lets agents resume. */
export function afterRest(clock: Clock, callback: () => void): void {
  void (clock.pace() ?? Promise.resolve()).then(callback);
}
