import { Scanner, type Source } from "#base";
import type { Value } from "#knowledge";
import { Declarations } from "./declarations.ts";
import { Expressions } from "./expressions.ts";
import type { ProgramLimits } from "./limits.ts";
import { Slots } from "./slots.ts";
import type { Action, SlotName, Statement } from "./syntax.ts";
import { isCondition, term } from "./term.ts";

const UPDATES = { scalar: { "+": "+", "-": "-" }, set: { "+": "with", "-": "without" } } as const;

/** Reads a program in L, and checks its names and types. */
export class ProgramParser {
  readonly declarations: Declarations;
  readonly #scanner: Scanner;
  readonly #limits: ProgramLimits;

  constructor(source: Source, values: readonly Value[], limits: ProgramLimits) {
    this.#scanner = new Scanner(source);
    this.#limits = limits;
    this.declarations = new Declarations(this.#scanner, values);
  }

  statements(): Statement[] {
    const statements: Statement[] = [];
    while (this.#scanner.token.kind !== "end" || statements.length === 0) {
      if (this.#scanner.at("forall")) statements.push(this.#statement());
      else this.declarations.declare();
    }
    return statements;
  }

  #statement(): Statement {
    const scanner = this.#scanner;
    const at = scanner.next().start;
    const slots = new Slots(scanner, this.declarations, this.#limits.slots);
    const expressions = new Expressions(scanner, this.declarations, slots, this.#limits.history);
    scanner.expect("where");
    const predicate = expressions.truth(expressions.expression()).expression;
    const actions: Action<SlotName>[] = [];
    expressions.inPredicate = false;
    if (scanner.accept("do")) {
      do actions.push(this.#action(slots, expressions));
      while (scanner.accept(","));
    }
    scanner.expect(";", actions.length === 0 ? 'an operator, "do" or ";"' : '"," or ";"');
    return { at, groups: slots.groups, predicate, actions, lead: expressions.lead };
  }

  #action(slots: Slots, expressions: Expressions): Action<SlotName> {
    const scanner = this.#scanner;
    const refuseIndexes = (named: readonly SlotName[]): void => {
      const ranging = named.find(({ index }) => index !== undefined);
      if (ranging !== undefined)
        throw scanner.source.error("an action cannot range over an index variable", ranging.at);
    };
    const slot = slots.reference();
    refuseIndexes([slot]);
    scanner.expect(".");
    const token = this.declarations.name("a variable or a function");
    if (scanner.at("(")) {
      const call = expressions.call(slot, token, true);
      refuseIndexes(call.free);
      return { slot, value: call.expression };
    }
    if (scanner.at("."))
      throw scanner.error("an action writes the current value, so it takes no prev, next or curr", token);
    const found = token.text === "id" ? undefined : this.declarations.variable(token);
    if (found === undefined || found[0].origin === "supplied")
      throw scanner.error(`the runtime supplies "${token.text}", so it cannot be assigned`, token);
    const [{ type }, variable] = found;
    const sign = (["+", "-"] as const).find((each) => scanner.accept(each));
    scanner.expect("=", '"=", "+=" or "-="');
    const parsed = expressions.expression();
    const value = isCondition(parsed) ? expressions.truth(parsed) : parsed;
    refuseIndexes(value.free);
    if (sign === undefined) return { slot, variable, value: expressions.typed(value, type).expression };
    const current = term({ kind: "read", slot, variable, age: "curr" }, type, slot.at);
    return { slot, variable, value: expressions.apply(UPDATES[type][sign], [current, value]).expression };
  }
}
