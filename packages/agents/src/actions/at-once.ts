// Most actions are ready when they are called. These functions make them without the cost of a `Pending`. They give
// undefined, having changed nothing, for an action that may have to wait or to ask another runtime.

import { expose, type Pattern, type Timing, type Tuple } from "#knowledge";
import { prepareOrThrow, prepareUnrefused } from "../effects/index.ts";
import type { TimedAction } from "../model/durations.ts";
import type { Saved } from "../model/effect.ts";
import type { Member } from "../model/member.ts";
import type { Target } from "../model/waiter.ts";
import { pauseFor, pauseForError } from "./pause.ts";
import { anyPutBarrier } from "./put-barrier.ts";
import type { Scope } from "./scope.ts";
import { correspondent } from "./target.ts";

const STORED_ONCE = Promise.resolve(1);

const resolveAfter = <T>(pause: Promise<void>, result: T): Promise<T> => pause.then(() => result);

/** What `Pending.resolve` gives its caller. */
function resolved<T>(scope: Scope, result: T, saved: Saved): Promise<T> {
  const pause = pauseFor(scope, saved);
  return pause === undefined ? Promise.resolve(result) : resolveAfter(pause, result);
}

/** What `Pending.reject` gives its caller. */
export function rejected(scope: Scope, error: unknown): Promise<never> {
  return pauseForError(scope, error)?.then(() => Promise.reject(error)) ?? Promise.reject(error);
}

export function putAtOnce(
  scope: Scope,
  tuple: Tuple,
  to: Target | undefined,
  timing: Timing | undefined,
): Promise<number> | undefined {
  const subject = scope.member;
  if (typeof to === "object" || (to !== undefined && (anyPutBarrier() || subject.putQueues?.has(to)))) return undefined;
  const object = to === undefined ? subject : correspondent(subject, to);
  if (object === undefined) return undefined;
  const saved = prepareOrThrow("put", tuple, subject, object, timing).commit();
  subject.core.durations?.put.count(saved);
  const pause = pauseFor(scope, saved);
  return pause === undefined ? STORED_ONCE : resolveAfter(pause, 1);
}

/** The member with a name, if it is in reach and has no namesake here. */
function onlyMemberNamed(subject: Member, name: string): Member | undefined {
  const { names, reach } = subject.core;
  const only = names.only(name);
  return only !== undefined && reach.reaches(subject, only) ? only : undefined;
}

export function readAtOnce(
  scope: Scope,
  action: "get" | "qry",
  pattern: Pattern,
  from: Target | undefined,
  timedAs: TimedAction,
): Promise<Tuple> | undefined {
  const subject = scope.member;
  const holder = from === undefined ? subject : typeof from === "string" ? onlyMemberNamed(subject, from) : undefined;
  const read = holder && prepareUnrefused(action, pattern, subject, holder);
  if (read === undefined) return undefined;
  const tuple = expose(read.tuple);
  const saved = read.commit();
  subject.core.durations?.[timedAs].count(saved);
  return resolved(scope, tuple, saved);
}
