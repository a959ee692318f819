// Decides a predicate, as far as it can, for components of which only some things are known.

import type { Value } from "../value/value.ts";
import { type Closure, compileTest, compileValue } from "./compile.ts";
import { type Attributes, delegates, type Expression, isFreeOf, namesIn } from "./expression.ts";
import type { Truth } from "./operators.ts";

/** What is known of some components. An attribute that is neither fixed nor free is absent. */
export interface Outline {
  readonly fixed: Attributes;
  isFree(name: string): boolean;
  mayBeNamed(id: string): boolean;
}

/** False only if the expression has this truth for no component of the outline, whatever the subject. */
export type Possibility = (truth: boolean, outline: Outline, values: readonly Value[]) => boolean;

const NOBODY: Attributes = {};
const always = (): boolean => true;

const isId = (expression: Expression): boolean =>
  expression.kind === "attribute" && expression.side === "object" && expression.name === "id";

/** The constant that an expression compares the id with, if that is all that it does. */
function comparedId(expression: Expression): Closure<Value | undefined> | undefined {
  if (expression.kind !== "compare" || expression.operator !== "==") return undefined;
  const { left, right } = expression;
  const other = isId(left) ? right : isId(right) ? left : undefined;
  return other !== undefined && isFreeOf(other, "subject", "object") ? compileValue(other) : undefined;
}

function compileLeaf(expression: Expression): Possibility {
  if (delegates(expression, true) || namesIn(expression, "subject").size > 0) return always;
  const idOf = comparedId(expression);
  if (idOf !== undefined)
    return (truth, outline, values) => {
      const id = idOf(NOBODY, NOBODY, values);
      return !truth || (typeof id === "string" && outline.mayBeNamed(id));
    };
  const names = [...namesIn(expression, "object")];
  const test: Closure<Truth> = compileTest(expression);
  return (truth, outline, values) =>
    names.some((name) => name === "id" || outline.isFree(name)) || test(NOBODY, outline.fixed, values) === truth;
}

export function compilePossibility(expression: Expression): Possibility {
  if (expression.kind === "not") {
    const operand = compilePossibility(expression.operand);
    return (truth, outline, values) => operand(!truth, outline, values);
  }
  if (expression.kind !== "and" && expression.kind !== "or") return compileLeaf(expression);
  const operands = expression.operands.map(compilePossibility);
  const decisive = expression.kind === "or";
  return (truth, outline, values) => {
    const may = (operand: Possibility): boolean => operand(truth, outline, values);
    return truth === decisive ? operands.some(may) : operands.every(may);
  };
}
