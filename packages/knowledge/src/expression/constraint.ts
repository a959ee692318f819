import { PROGRAM, Predicate, VALUES } from "../value/predicate.ts";
import { isList, type Value } from "../value/value.ts";
import { compileValue, enter } from "./compile.ts";
import { type Attributes, type Comparison, type Expression, isFreeOf } from "./expression.ts";
import { type Point, toPoint } from "./point.ts";

export type Bound = number | string;

export interface Range {
  readonly kind: "range";
  readonly name: string;
  readonly low: Bound | undefined;
  readonly high: Bound | undefined;
  readonly lowOpen: boolean;
  readonly highOpen: boolean;
}

/** What a predicate demands of an object, as far as an index can answer it. Whoever satisfies the predicate meets it. */
export type Constraint =
  | { readonly kind: "oneOf"; readonly name: string; readonly values: readonly Value[] }
  | { readonly kind: "contains"; readonly name: string; readonly value: Value }
  | Range
  /** The attribute is a point, at most `radius` from the centre. */
  | { readonly kind: "near"; readonly name: string; readonly centre: Point; readonly radius: number }
  | { readonly kind: "all" | "some"; readonly parts: readonly Constraint[] };

export type Planner = (subject: Attributes, values: readonly Value[]) => Constraint;

const ANYONE: Constraint = { kind: "all", parts: [] };
const NOBODY: Constraint = { kind: "some", parts: [] };
const NO_ATTRIBUTES: Attributes = {};
const MIRRORED = { "==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<=", in: "contains" } as const;

function constrain(name: string, operator: Comparison | "contains", value: Value | undefined): Constraint {
  if (value === undefined) return NOBODY;
  switch (operator) {
    case "!=":
      return ANYONE;
    case "==":
      return { kind: "oneOf", name, values: [value] };
    case "in":
      return isList(value) ? { kind: "oneOf", name, values: value } : NOBODY;
    case "contains":
      return { kind: "contains", name, value };
    default: {
      if (typeof value !== "number" && typeof value !== "string") return NOBODY;
      const [low, high] = operator.startsWith(">") ? [value, undefined] : [undefined, value];
      return { kind: "range", name, low, high, lowOpen: operator === ">", highOpen: operator === "<" };
    }
  }
}

/** Joins a lower and an upper bound on one attribute, since either alone may admit nearly everyone. */
function conjoin(constraints: readonly Constraint[]): Constraint {
  const parts: Constraint[] = [];
  const ranges = new Map<string, Range>();
  for (const part of constraints.flatMap((each) => (each.kind === "all" ? each.parts : [each]))) {
    if (part.kind !== "range") {
      parts.push(part);
      continue;
    }
    const other = ranges.get(part.name);
    const [from, to] = part.low === undefined ? [other, part] : [part, other];
    if (from && to && from.high === undefined && to.low === undefined && typeof from.low === typeof to.high) {
      ranges.set(part.name, { ...from, high: to.high, highOpen: to.highOpen });
    } else if (other === undefined) ranges.set(part.name, part);
    else parts.push(part);
  }
  return { kind: "all", parts: [...parts, ...ranges.values()] };
}

/** For `distance(place, centre) < bound`, where only the place belongs to the object. */
function planDistance(place: Expression, centre: Expression, bound: Expression): Planner | undefined {
  if (place.kind !== "attribute" || place.side !== "object") return undefined;
  if (!isFreeOf(centre, "object") || !isFreeOf(bound, "object")) return undefined;
  const [centreOf, boundOf] = [compileValue(centre), compileValue(bound)];
  return (subject, values) => {
    const [point, radius] = [
      toPoint(centreOf(subject, NO_ATTRIBUTES, values)),
      boundOf(subject, NO_ATTRIBUTES, values),
    ];
    if (point === undefined || typeof radius !== "number" || !(radius >= 0)) return NOBODY;
    return radius === Infinity ? ANYONE : { kind: "near", name: place.name, centre: point, radius };
  };
}

function planComparison(left: Expression, operator: Comparison | "contains", right: Expression): Planner | undefined {
  if (left.kind === "distance" && (operator === "<" || operator === "<="))
    return planDistance(left.left, left.right, right) ?? planDistance(left.right, left.left, right);
  if (left.kind !== "attribute" || left.side !== "object" || !isFreeOf(right, "object")) return undefined;
  const evaluate = compileValue(right);
  return (subject, values) => constrain(left.name, operator, evaluate(subject, NO_ATTRIBUTES, values));
}

export function compilePlanner(expression: Expression): Planner {
  if (expression.kind === "and" || expression.kind === "or") {
    const planners = expression.operands.map(compilePlanner);
    return (subject, values) => {
      const parts = planners.map((plan) => plan(subject, values));
      return expression.kind === "and" ? conjoin(parts) : { kind: "some", parts };
    };
  }
  if (expression.kind === "compare") {
    const { left, operator, right } = expression;
    const planner = planComparison(left, operator, right) ?? planComparison(right, MIRRORED[operator], left);
    return planner ?? (() => ANYONE);
  }
  if (!isFreeOf(expression, "object")) return () => ANYONE;
  const evaluate = compileValue(expression);
  return (subject, values) => {
    const value = evaluate(subject, NO_ATTRIBUTES, values);
    if (value instanceof Predicate) return enter(value, () => value[PROGRAM].plan(subject, value[VALUES])) ?? NOBODY;
    return value === true ? ANYONE : NOBODY;
  };
}
