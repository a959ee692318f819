import { nonNegative } from "#base";
import { type Pattern, snapshotTuple, type Tuple, toPattern } from "#knowledge";
import type { Target } from "../model/waiter.ts";
import { After, Otherwise } from "./after.ts";
import { putAtOnce, readAtOnce } from "./at-once.ts";
import type { Branch } from "./branch.ts";
import { GroupPut } from "./group-put.ts";
import type { PutOptions, ReadOptions, WaitOptions } from "./options.ts";
import { Pending } from "./pending.ts";
import { Put } from "./put.ts";
import { Read } from "./read.ts";
import type { Scope } from "./scope.ts";
import { Sleep } from "./sleep.ts";
import { toTarget } from "./target.ts";

/** Starts an action that may wait. */
export function begin(
  scope: Scope,
  branchesOf: (pending: Pending) => Branch[],
  options: WaitOptions | undefined,
): Promise<unknown> {
  let pending: Pending | undefined;
  const promise = new Promise<unknown>((resolve, reject) => {
    pending = new Pending(scope, resolve, reject);
  });
  const action = pending as Pending;
  action.promise = promise;
  try {
    action.start(branchesOf(action), options);
  } catch (error) {
    action.reject(error);
  }
  return promise;
}

/** Even if the action is ready, a timeout and a signal must be checked and a tracer told, and `Pending` does that. */
const isPlain = ({ member }: Scope, options: WaitOptions | undefined): boolean =>
  options?.timeout === undefined && options?.signal === undefined && member.core.tracer === undefined;

// The closures for waiting stand in functions of their own, so that an action which is ready allocates none.

function beginPut(
  scope: Scope,
  tuple: Tuple,
  to: Target | undefined,
  options: PutOptions | undefined,
): Promise<unknown> {
  const branchOf = (pending: Pending): Branch =>
    typeof to === "object" ? new GroupPut(pending, tuple, to) : new Put(pending, tuple, to);
  return begin(scope, (pending) => [branchOf(pending)], options);
}

function beginRead(
  scope: Scope,
  action: "get" | "qry",
  waits: boolean,
  pattern: Pattern,
  from: Target | undefined,
  options: ReadOptions | undefined,
): Promise<unknown> {
  const branchesOf = (pending: Pending): Branch[] => {
    const read = new Read(pending, action, pattern, from);
    return waits ? [read] : [read, new Otherwise(pending)];
  };
  return begin(scope, branchesOf, options);
}

export function put(scope: Scope, input: unknown, options: PutOptions | undefined): Promise<unknown> {
  const tuple = snapshotTuple(input, "tuple", scope.member.core.limits);
  const to = toTarget(options?.to, "to");
  return (isPlain(scope, options) ? putAtOnce(scope, tuple, to) : undefined) ?? beginPut(scope, tuple, to, options);
}

function beginSleep(scope: Scope, milliseconds: number, options: WaitOptions | undefined): Promise<unknown> {
  return begin(scope, (pending) => [new After(pending, milliseconds)], options);
}

export function sleep(scope: Scope, input: unknown, options: WaitOptions | undefined): Promise<unknown> {
  const milliseconds = nonNegative(input, "the time to sleep");
  if (options?.timeout !== undefined || options?.signal !== undefined) return beginSleep(scope, milliseconds, options);
  return new Sleep(scope, milliseconds).promise;
}

const reader =
  (action: "get" | "qry", waits: boolean) =>
  (scope: Scope, template: unknown, options: ReadOptions | undefined): Promise<unknown> => {
    const pattern = toPattern(template, scope.member.core.limits);
    const from = toTarget(options?.from, "from");
    const ready = isPlain(scope, options) ? readAtOnce(scope, action, pattern, from) : undefined;
    return ready ?? beginRead(scope, action, waits, pattern, from, options);
  };

export const get = reader("get", true);
export const qry = reader("qry", true);
export const tryGet = reader("get", false);
export const tryQry = reader("qry", false);
