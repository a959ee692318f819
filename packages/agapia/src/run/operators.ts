import { equal, isList } from "#knowledge";
import type { Data } from "../scenario.ts";
import type { Binary } from "../syntax/tree.ts";
import { precedes } from "./data.ts";
import type { Frame } from "./frame.ts";
import { Stop } from "./stop.ts";

export type Operate = (left: Data, right: Data, frame: Frame) => Data;

/** The types have been checked, so an operand is what its operator needs. */
export const integer = (value: Data): number => value as number;
export const list = (value: Data): readonly Data[] => value as readonly Data[];

function has(set: readonly Data[], member: Data): boolean {
  let [low, high] = [0, set.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (precedes(set[middle], member)) low = middle + 1;
    else high = middle;
  }
  return set[low] === member;
}

function merge(ours: readonly Data[], theirs: readonly Data[]): Data[] {
  const all: Data[] = [];
  let at = 0;
  for (const member of ours) {
    for (; at < theirs.length && precedes(theirs[at], member); at++) all.push(theirs[at] ?? null);
    if (theirs[at] !== member) all.push(member);
  }
  return all.concat(theirs.slice(at));
}

/** What an operator does, where both operands are needed. Long lists cost steps, so that the limit bounds the time. */
export function operatorOf(operator: Exclude<Binary, "&&" | "||">, offset: number): Operate {
  const exact = (result: number): number => {
    if (Number.isSafeInteger(result)) return result + 0;
    throw new Stop("code", `this integer is past ±${Number.MAX_SAFE_INTEGER}`, offset);
  };
  const divisor = (value: Data): number => {
    if (value === 0) throw new Stop("code", "division by zero", offset);
    return integer(value);
  };
  const members = (set: Data, frame: Frame): readonly Data[] => {
    frame.meter.spend(list(set).length, offset);
    return list(set);
  };
  const same: Operate = (a, b, frame) => a === b || equal(isList(a) ? members(a, frame) : a, b);
  switch (operator) {
    case "+":
      return (a, b) => exact(integer(a) + integer(b));
    case "-":
      return (a, b) => exact(integer(a) - integer(b));
    case "*":
      return (a, b) => exact(integer(a) * integer(b));
    case "/":
      return (a, b) => exact((integer(a) - (integer(a) % divisor(b))) / integer(b));
    case "%":
      return (a, b) => exact(integer(a) % divisor(b));
    case "mod":
      return (a, b) => {
        const rest = integer(a) % divisor(b);
        return exact(rest < 0 ? rest + Math.abs(integer(b)) : rest);
      };
    case "<":
      return (a, b) => integer(a) < integer(b);
    case "<=":
      return (a, b) => integer(a) <= integer(b);
    case ">":
      return (a, b) => integer(a) > integer(b);
    case ">=":
      return (a, b) => integer(a) >= integer(b);
    case "==":
      return same;
    case "!=":
      return (a, b, frame) => !same(a, b, frame);
    case "in":
      return (a, b) => has(list(b), a);
    case "union":
      return (a, b, frame) => merge(members(a, frame), members(b, frame));
    case "intersect":
      return (a, b, frame) => members(a, frame).filter((member) => has(list(b), member));
    case "\\":
      return (a, b, frame) => members(a, frame).filter((member) => !has(list(b), member));
  }
}
