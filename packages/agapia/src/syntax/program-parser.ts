import { type Source, suggest } from "#base";
import type { Operator } from "./axis.ts";
import { parseBracketed } from "./expression-parser.ts";
import { Mirror } from "./mirror.ts";
import { ModuleParser, parseCounting } from "./module-parser.ts";
import { Tokens } from "./tokens.ts";
import type { Loop, Part } from "./tree.ts";

const LOOPS = new Map<string, Operator>([
  ["while_t", "%"],
  ["while_s", "#"],
  ["while_st", "$"],
  ["for_t", "%"],
  ["for_s", "#"],
]);

/** Reads a file of definitions, in the syntax of figure 6 of the AGAPIA paper. */
export class ProgramParser {
  readonly mirror = new Mirror();
  readonly #tokens: Tokens;
  #defining = "";

  constructor(source: Source) {
    this.#tokens = new Tokens(source);
  }

  /** The definitions in their order, and the last of them. */
  file(): { readonly definitions: ReadonlyMap<string, Part>; readonly main: Part; readonly mainOffset: number } {
    const tokens = this.#tokens;
    const definitions = new Map<string, Part>();
    for (;;) {
      const { token } = tokens;
      const wanted = definitions.size === 0 ? "a definition such as Main = …" : '"%", "#", "$" or a definition';
      this.#defining = tokens.name(wanted);
      tokens.expect("=", definitions.size === 0 ? '"="' : `"=", or an operator before "${this.#defining}"`);
      if (definitions.has(this.#defining)) throw tokens.error(`"${this.#defining}" is defined twice`, token);
      const main = this.#program();
      definitions.set(this.#defining, main);
      tokens.accept(";");
      if (tokens.token.kind === "end") return { definitions, main, mainOffset: token.start };
    }
  }

  /** `%` and `#` bind alike, as each is the other's dual, and `$` more loosely. */
  #program(): Part {
    return this.#composed(["$"], () => this.#composed(["%", "#"], () => this.#operand()));
  }

  #composed(operators: readonly Operator[], operand: () => Part): Part {
    const tokens = this.#tokens;
    let whole = operand();
    let last = whole;
    let operands: { part: Part; offset: number }[] = [];
    let previous: Operator | undefined;
    for (;;) {
      const offset = tokens.token.start;
      const operator = tokens.oneOf(operators);
      if (operator === undefined) return whole;
      if (operator !== "$") this.mirror.flip(offset);
      if (this.#closesFor(last, operator)) return whole;
      if (operator !== previous) {
        operands = [{ part: whole, offset }];
        whole = { kind: "composition", operator, operands };
        previous = operator;
      }
      last = operand();
      operands.push({ part: last, offset });
    }
  }

  /** The paper ends a `for_s` with a `#` that joins it to nothing. */
  #closesFor(last: Part, operator: Operator): boolean {
    if (last.kind !== "loop" || last.counter === undefined || last.operator !== operator) return false;
    const { kind, text } = this.#tokens.token;
    return kind === "end" || [")", "]", "}", "$", ";"].includes(text) || this.#tokens.peek() === "=";
  }

  #operand(): Part {
    const tokens = this.#tokens;
    const { text, start: offset } = tokens.token;
    const operator = LOOPS.get(text);
    if (operator !== undefined) return this.#loop(operator);
    if (tokens.accept("nil")) return { kind: "nil" };
    if (tokens.at("module")) return new ModuleParser(tokens, this.mirror).module(this.#defining);
    if (tokens.at("(")) return tokens.between("(", ")", () => this.#program());
    if (tokens.at("[")) return tokens.between("[", "]", () => this.#program());
    if (tokens.at("{")) return this.#braced();
    if (tokens.at("if")) return this.#if();
    if (tokens.token.kind === "word" && ["(", "{"].includes(tokens.peek())) {
      const known = ["module", "if", ...LOOPS.keys()];
      throw tokens.error(`no program begins with "${text}"${suggest(text, known)}`);
    }
    return { kind: "reference", name: tokens.name("a program"), offset };
  }

  #braced(): Part {
    return this.#tokens.between("{", "}", () => this.#program());
  }

  #if(): Part {
    const tokens = this.#tokens;
    const offset = tokens.next().start;
    const condition = parseBracketed(tokens);
    tokens.accept("then");
    const whenTrue = this.#braced();
    let whenFalse: Part = { kind: "nil" };
    if (tokens.accept("else")) whenFalse = tokens.at("if") ? tokens.nested(() => this.#if()) : this.#braced();
    return { kind: "if", condition, whenTrue, whenFalse, offset };
  }

  #loop(operator: Operator): Loop {
    const tokens = this.#tokens;
    const { text: keyword, start: offset, end } = tokens.next();
    if (operator !== "$") this.mirror.flip(end - 1);
    const head = keyword.startsWith("for")
      ? this.#counted()
      : { condition: parseBracketed(tokens), counter: undefined };
    return { kind: "loop", keyword, operator, ...head, body: this.#braced(), offset };
  }

  #counted(): Pick<Loop, "condition" | "counter"> {
    const { first, condition, next } = parseCounting(this.#tokens);
    const stray = [first, next].find(({ target }) => target.name !== first.target.name || target.accessors.length > 0);
    if (stray === undefined) return { condition, counter: { first, next } };
    throw this.#tokens.source.error("this loop must start and step one plain variable", stray.target.offset);
  }
}
