import type { Clock } from "#base";
import type { Saved } from "../model/effect.ts";
import { StoppedError } from "../model/errors.ts";
import type { Scope } from "./scope.ts";

/** What an agent must wait for before it hears of an outcome: the disk, and then the clock. Mostly that is nothing. */
export function pauseFor(scope: Scope, saved: Saved): Promise<void> | undefined {
  const { clock, whenSure } = scope.member.core;
  const sure = whenSure?.();
  const safe = sure === undefined ? saved : Promise.all([saved, sure]);
  return safe === undefined ? clock.pace(scope) : safe.then(() => clock.pace(scope));
}

/** As `pauseFor`, for a failure. An agent that is stopped unwinds in the step that stops it, before its clean-ups. */
export function pauseForError(scope: Scope, error: unknown): Promise<void> | undefined {
  return scope.member.core.clock.pace(error instanceof StoppedError ? undefined : scope);
}

/** Calls back once the code that is running now has finished, and the clock lets agents resume. */
export function afterPause(clock: Clock, callback: () => void, owner?: Scope): void {
  void (clock.pace(owner) ?? Promise.resolve()).then(callback);
}
