import type { Expression, Variant } from "../language/syntax.ts";
import { Evaluators, OPEN } from "./evaluators.ts";
import type { Frame } from "./frame.ts";
import { choosing, momentsOf, parts, type Timed, timed, visiting } from "./moments.ts";

/** Whether the search goes on. */
type Test = (frame: Frame) => boolean;

/** How one slot is filled. */
export interface Step {
  /** Whether only the node in the slot before looks for neighbours. Otherwise every node so far does. */
  readonly chained: boolean;
  /** What the sender can decide from a neighbour's id, if anything. */
  readonly choose: Test | undefined;
  /** Whether what is carried differs from one neighbour to the next. */
  readonly personal: boolean;
  readonly visit: Test | undefined;
  /** Whether the node adds its neighbours to the search. */
  readonly lists: boolean;
  /** The registers that a search has when it comes to fill the slot, and once it has filled it. */
  readonly before: readonly number[];
  readonly after: readonly number[];
}

/** A variant of a statement, compiled. */
export interface Plan extends Pick<Variant, "statement" | "slots"> {
  /** Its place among the program's plans, by which messages name it. */
  readonly index: number;
  readonly steps: readonly Step[];
  readonly registers: number;
  /** Whether trying the first slot calls a function, and so must not be done twice. */
  readonly opensWithCall: boolean;
  readonly action: { readonly slot: number; readonly apply: (frame: Frame) => void } | undefined;
}

function conjuncts(expression: Expression<number>): Expression<number>[] {
  return expression.kind === "all" ? expression.operands.flatMap(conjuncts) : [expression];
}

function actionOf(variant: Variant, values: readonly Timed[], evaluators: Evaluators): Plan["action"] {
  const end = choosing(variant.slots.length);
  const writes = values.map((value, i) => ({
    variable: variant.actions[i]?.variable,
    value: evaluators.at(value, end, end),
  }));
  const apply = (frame: Frame): void => {
    for (const { variable, value } of writes) {
      const outcome = value(frame);
      if (variable !== undefined && outcome !== undefined && outcome !== OPEN)
        frame.local.variables.write(variable, outcome);
    }
  };
  return variant.actions[0] && { slot: variant.actions[0].slot, apply };
}

export function toPlan(variant: Variant, index: number, nonlinear: boolean): Plan {
  const { statement, slots, actions } = variant;
  const end = choosing(slots.length);
  const required = conjuncts(variant.predicate);
  const linked = new Set(required.flatMap((each) => (each.kind === "adjacent" ? [each.slots.join()] : [])));
  const chained = (slot: number): boolean => !nonlinear || slot < 2 || linked.has(`${slot - 1},${slot}`);
  const conditions = required.map((each) => timed(each, { chained }));
  const values = actions.map(({ slot, value }) => timed(value, { chained, acting: { slot, moment: end } }));
  const moments = new Map([...conditions, ...values].map((whole) => [whole, momentsOf(whole)]));
  const evaluators = new Evaluators();

  const testAt = (moment: number): Test | undefined => {
    const due = (whole: Timed): boolean => moments.get(whole)?.has(moment) === true;
    const checks = conditions.filter(due).map((condition) => evaluators.at(condition, moment, condition.moment));
    const gathers = values.filter(due).map((value) => evaluators.at(value, moment, end));
    if (checks.length + gathers.length === 0) return undefined;
    return (frame) => {
      for (const check of checks) {
        const outcome = check(frame);
        if (outcome === 0 || outcome === undefined) return false;
      }
      for (const gather of gathers) gather(frame);
      return true;
    };
  };
  const tests = Array.from({ length: end }, (_, moment) => testAt(moment));
  const action = actionOf(variant, values, evaluators);
  const all = [...moments.keys()].flatMap((whole) => [...parts(whole)]);
  const listing = new Set(all.map(({ expression }) => (expression.kind === "adjacent" ? expression.slots[0] : -1)));
  const steps = slots.map((_, slot) => ({
    chained: chained(slot),
    choose: tests[choosing(slot)],
    personal: evaluators.carried(choosing(slot), choosing(slot)).length > 0,
    visit: tests[visiting(slot)],
    lists: listing.has(slot),
    before: evaluators.carried(choosing(slot)),
    after: evaluators.carried(visiting(slot)),
  }));
  const opensWithCall = all.some(({ expression, moment }) => expression.kind === "call" && moment === visiting(0));
  return { index, statement, slots, steps, registers: evaluators.registerCount, opensWithCall, action };
}
