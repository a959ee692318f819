import { type Scanner, suggest, type Token } from "#base";
import { type Datum, isScalar, setOf, type Type, typeOf } from "./datum.ts";
import type { Declarations } from "./declarations.ts";
import { BUILT_INS, isBuiltIn, OPERATORS, type OperatorName, type Signature } from "./operators.ts";
import type { Slots } from "./slots.ts";
import type { SlotName } from "./syntax.ts";
import { closed, type Term, term } from "./term.ts";

/** From the loosest to the tightest, below the logical operators. */
const LEVELS: readonly (readonly OperatorName[])[] = [
  ["==", "!="],
  ["<", "<=", ">", ">="],
  ["+", "-"],
  ["*", "/", "%"],
];
const LOGICAL = new Map<string, "all" | "any" | "^">(
  Object.entries({ "&": "all", "&&": "all", "|": "any", "||": "any", "^": "^", ˆ: "^" } as const),
);
const RANDOM: Signature = { result: "scalar", parameters: [] };
/** Every pass over an expression recurses, and a long chain of operators is as deep as it is long. */
const MOST_CHAINED = 500;

const constant = (value: Datum, at: number): Term => term({ kind: "constant", value }, typeOf(value), at);

/** Reads and checks the expressions of one statement. */
export class Expressions {
  /** The furthest that a `next` has reached. */
  lead = 0;
  /** In a predicate nothing is assigned, so `=` can only mean `==`. */
  inPredicate = true;
  readonly #scanner: Scanner;
  readonly #declarations: Declarations;
  readonly #slots: Slots;
  readonly #history: number;

  constructor(scanner: Scanner, declarations: Declarations, slots: Slots, history: number) {
    this.#scanner = scanner;
    this.#declarations = declarations;
    this.#slots = slots;
    this.#history = history;
  }

  /** `&`, `|` and `^` bind alike, and associate to the left. */
  expression(): Term {
    let left = this.#binary(0);
    for (let kind = this.#logical(); kind !== undefined; kind = this.#logical()) {
      const operands = [this.truth(left)];
      do {
        this.#scanner.next();
        operands.push(this.truth(this.#binary(0)));
      } while (kind !== "^" && this.#logical() === kind);
      const expressions = operands.map((operand) => operand.expression);
      left =
        kind === "^"
          ? this.apply(kind, operands)
          : this.#bounded(term({ kind, operands: expressions }, "scalar", left.at, operands));
    }
    return left;
  }

  truth(operand: Term): Term {
    return closed(this.typed(operand, "scalar"));
  }

  typed(operand: Term, type: Type): Term {
    if (operand.type === type) return operand;
    throw this.#scanner.source.error(`expected a ${type}, found a ${operand.type}`, operand.at);
  }

  apply(operator: OperatorName, operands: readonly Term[], at = operands[0]?.at ?? 0): Term {
    const { result, parameters } = OPERATORS[operator];
    const checked = operands.map((operand, i) => this.typed(operand, parameters[i] ?? "scalar").expression);
    return this.#bounded(term({ kind: "apply", operator, operands: checked }, result, at, operands));
  }

  /** Reads the arguments of a function whose slot and name have been read. `put` takes any, and only as an action. */
  call(slot: SlotName, token: Token, alone = false): Term {
    const scanner = this.#scanner;
    const { text: name } = token;
    const { functions } = this.#declarations;
    const signature =
      functions.get(name) ?? (isBuiltIn(name) ? BUILT_INS[name] : name === "random" ? RANDOM : undefined);
    if (signature === undefined && !(name === "put" && alone)) {
      const known = [...functions.keys(), ...Object.keys(BUILT_INS), "random", "put"];
      throw scanner.error(
        name === "put" ? "put is an action" : `undeclared function "${name}"${suggest(name, known)}`,
        token,
      );
    }
    scanner.expect("(");
    const terms = scanner.nested(() => scanner.list(")", () => this.expression()));
    const parameters = signature?.parameters ?? terms.map((each) => each.type);
    if (terms.length !== parameters.length)
      throw scanner.error(`"${name}" takes (${parameters.join(", ")}), and is given ${terms.length}`, token);
    if (isBuiltIn(name) && !functions.has(name)) return this.apply(name, terms, slot.at);
    const operands = terms.map((each, i) => this.typed(each, parameters[i] ?? "scalar").expression);
    const type = signature?.result ?? "scalar";
    return this.#bounded(term({ kind: "call", slot, name, type, operands }, type, slot.at, terms, [slot]));
  }

  #logical(): "all" | "any" | "^" | undefined {
    const { text } = this.#scanner.token;
    return this.#scanner.at(text) ? LOGICAL.get(text) : undefined;
  }

  #binary(level: number): Term {
    const scanner = this.#scanner;
    const operators = LEVELS[level];
    if (operators === undefined) return this.#unary();
    const ahead = (operator: OperatorName): boolean =>
      scanner.at(operator) || (operator === "==" && this.inPredicate && scanner.at("="));
    let left = this.#binary(level + 1);
    for (let operator = operators.find(ahead); operator !== undefined; operator = operators.find(ahead)) {
      scanner.next();
      const operands = [left, this.#binary(level + 1)];
      const ofSets = level === 0 && left.type === "set";
      left = this.apply(ofSets ? "same" : operator, operands);
      if (ofSets && operator === "!=") left = this.apply("!", [left]);
    }
    return left;
  }

  #unary(): Term {
    const scanner = this.#scanner;
    const operator = (["!", "-", "+"] as const).find((each) => scanner.at(each));
    if (operator === undefined) return this.#atom();
    const at = scanner.next().start;
    const operand = scanner.nested(() => this.#unary());
    return this.apply(operator, operator === "!" ? [this.truth(operand)] : [constant(0, at), operand], at);
  }

  #atom(): Term {
    const scanner = this.#scanner;
    const { token } = scanner;
    const at = token.start;
    const literal = this.#declarations.literal();
    if (literal !== undefined) return constant(literal, at);
    if (scanner.accept("(")) {
      const inner = scanner.nested(() => this.expression());
      scanner.expect(")");
      return { ...inner, at };
    }
    if (scanner.accept("{")) {
      const members = scanner.nested(() => scanner.list("}", () => this.expression()));
      const fixed = members.map(({ expression }) => (expression.kind === "constant" ? expression.value : undefined));
      if (fixed.every(isScalar)) return constant(setOf(fixed), at);
      return members.reduce((set, member) => this.apply("with", [set, member]), constant(setOf([]), at));
    }
    if ((token.kind !== "word" && token.kind !== "name") || scanner.at("do")) throw scanner.expected("an expression");
    scanner.next();
    if (token.text === "n" && scanner.accept("(")) return this.#adjacent(at);
    if (scanner.at(".") || scanner.at("[")) return this.#member(this.#slots.reference(token));
    if (this.#slots.has(token.text) && !this.#declarations.constants.has(token.text))
      throw scanner.expected('"."', `; the slot's id is ${token.text}.id`);
    return constant(this.#declarations.constantNamed(token), at);
  }

  #adjacent(at: number): Term {
    const first = this.#slots.reference();
    this.#scanner.expect(",");
    const slots = [first, this.#slots.reference()] as const;
    this.#scanner.expect(")");
    return term({ kind: "adjacent", slots }, "scalar", at, [], slots);
  }

  #member(slot: SlotName): Term {
    const scanner = this.#scanner;
    scanner.expect(".");
    let token = this.#declarations.name("a variable or a function");
    const age = this.#age(token);
    if (age !== undefined) token = this.#declarations.name("a variable");
    else if (scanner.at("(")) return this.call(slot, token);
    if (token.text === "id") return term({ kind: "id", slot }, "scalar", slot.at, [], [slot]);
    const [{ type }, variable] = this.#declarations.variable(token);
    return term({ kind: "read", slot, variable, age: age ?? 0 }, type, slot.at, [], [slot]);
  }

  /** Reads the rest of a temporal modifier, if the word is one: a variable or a function may be called `next` too. */
  #age({ text, start }: Token): number | "curr" | undefined {
    const scanner = this.#scanner;
    if (text === "curr") return scanner.accept(".") ? text : undefined;
    if (text !== "prev" && text !== "next") return undefined;
    const counted = !this.#declarations.functions.has(text) && scanner.accept("(");
    if (!counted && !scanner.at(".")) return undefined;
    const ticks = counted ? this.#slots.count("a number of ticks") : 1;
    if (ticks > this.#history)
      throw scanner.source.pastLimit(`${text} reaches more than ${this.#history} ticks (limits.history)`, start);
    if (counted) scanner.expect(")");
    scanner.expect(".");
    if (text === "next") this.lead = Math.max(this.lead, ticks);
    return text === "next" ? 0 - ticks : ticks;
  }

  #bounded(made: Term): Term {
    if (made.height <= MOST_CHAINED) return made;
    throw this.#scanner.source.pastLimit(`an expression chains more than ${MOST_CHAINED} operators`, made.at);
  }
}
