import { equal, isList, isObject, kindOf, type Value } from "../value/value.ts";
import type { Comparison, Operator } from "./expression.ts";

/** Undefined is Kleene's unknown. */
export type Truth = boolean | undefined;
type Operand = Value | undefined;

/** Unknown between different kinds, except that anything can be asked whether it is null. */
function same(a: Operand, b: Operand): Truth {
  if (a === undefined || b === undefined) return undefined;
  if (a === b) return true;
  if (a === null || b === null) return false;
  if (typeof a !== "object") return typeof a === typeof b ? false : undefined;
  return kindOf(a) === kindOf(b) ? equal(a, b) : undefined;
}

function less(a: Operand, b: Operand): Truth {
  if (typeof a === "number") return typeof b === "number" ? a < b : undefined;
  return typeof a === "string" && typeof b === "string" ? a < b : undefined;
}

function within(item: Operand, list: Operand): Truth {
  if (item === undefined || !isList(list)) return undefined;
  return typeof item === "object" ? list.some((each) => equal(each, item)) : list.includes(item);
}

export function not(truth: Truth): Truth {
  return truth === undefined ? undefined : !truth;
}

/** A switch and not a table of functions, so that the engine can inline it where it is called. */
export function compare(operator: Comparison, a: Operand, b: Operand): Truth {
  switch (operator) {
    case "==":
      return same(a, b);
    case "!=":
      return not(same(a, b));
    case "<":
      return less(a, b);
    case "<=":
      return not(less(b, a));
    case ">":
      return less(b, a);
    case ">=":
      return not(less(a, b));
    case "in":
      return within(a, b);
  }
}

export const ARITHMETIC: Readonly<Record<Operator, (a: number, b: number) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
};

/** One step of a path: an object's own key, or a list's index. */
export function member(value: Operand, key: Operand): Operand {
  if (isList(value)) return typeof key === "number" ? value[key] : undefined;
  return isObject(value) && typeof key === "string" && Object.hasOwn(value, key) ? value[key] : undefined;
}
