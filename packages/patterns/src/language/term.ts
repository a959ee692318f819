import type { Type } from "./datum.ts";
import type { OperatorName } from "./operators.ts";
import type { Expression, SlotName } from "./syntax.ts";

/** An expression while it is parsed, with what the checks of the expressions around it need. */
export interface Term {
  readonly expression: Expression<SlotName>;
  readonly type: Type;
  /** Its slots with an index variable that no boolean within it ranges over. */
  readonly free: readonly SlotName[];
  readonly height: number;
  readonly at: number;
}

export function term(
  expression: Expression<SlotName>,
  type: Type,
  at: number,
  operands: readonly Term[] = [],
  slots: readonly SlotName[] = [],
): Term {
  const free = [...slots.filter((slot) => slot.index !== undefined), ...operands.flatMap((operand) => operand.free)];
  const height = 1 + operands.reduce((most, operand) => Math.max(most, operand.height), 0);
  return { expression, type, free, height, at };
}

/** A term that is used as a truth value. If it has index variables, it must hold for all their values. */
export function closed(open: Term): Term {
  if (open.free.length === 0) return open;
  return { ...open, expression: { kind: "all", operands: [open.expression], over: open.free }, free: [] };
}

const CONDITIONS: readonly OperatorName[] = ["==", "!=", "<", "<=", ">", ">=", "same", "contains"];

/** Whether a term is a truth value by its form, although no boolean operator takes it. */
export function isCondition({ expression }: Term): boolean {
  return expression.kind === "adjacent" || (expression.kind === "apply" && CONDITIONS.includes(expression.operator));
}
