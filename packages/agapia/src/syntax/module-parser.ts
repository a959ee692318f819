import type { Axis, ByAxis } from "./axis.ts";
import { parseBracketed, parseExpression, parsePath } from "./expression-parser.ts";
import type { Mirror, Span } from "./mirror.ts";
import type { Tokens } from "./tokens.ts";
import type { Arithmetic, Assignment, Case, Declaration, Expression, Module, Statement } from "./tree.ts";
import { TypeParser } from "./type-parser.ts";

const COMPOUND: readonly Arithmetic[] = ["+", "-", "*", "/", "%"];

const block = (...statements: Statement[]): Statement => ({ kind: "block", statements });

function parseAssignment(tokens: Tokens): Assignment {
  const target = parsePath(tokens, "a statement");
  const offset = tokens.token.start;
  const counting = tokens.oneOf(["++", "--"]);
  if (counting !== undefined) {
    const value: Expression = { kind: "literal", value: 1, offset };
    return { kind: "assignment", target, operator: counting === "++" ? "+" : "-", value, offset };
  }
  const operator = COMPOUND.find((each) => tokens.accept(`${each}=`));
  if (operator === undefined) tokens.expect("=");
  return { kind: "assignment", target, operator, value: parseExpression(tokens), offset };
}

/** The head of a `for`, in code or among programs. */
export function parseCounting(tokens: Tokens): { first: Assignment; condition: Expression; next: Assignment } {
  return tokens.between("(", ")", () => {
    const first = parseAssignment(tokens);
    tokens.expect(";");
    const condition = parseExpression(tokens);
    tokens.expect(";");
    return { first, condition, next: parseAssignment(tokens) };
  });
}

/** Reads one module: its four interfaces, and the code between them. */
export class ModuleParser {
  readonly #tokens: Tokens;
  readonly #mirror: Mirror;
  readonly #locals: Declaration[] = [];

  constructor(tokens: Tokens, mirror: Mirror) {
    this.#tokens = tokens;
    this.#mirror = mirror;
  }

  module(name: string): Module {
    const tokens = this.#tokens;
    const offset = tokens.next().start;
    const input = this.#interfaces("listen", "read");
    const heard = new Set(input.temporal.map((each) => each.name));
    const twice = input.spatial.find((each) => heard.has(each.name));
    if (twice) throw tokens.source.error(`"${twice.name}" is both listened to and read; rename one`, twice.offset);
    const body = tokens.between("{", "}", () => this.#body());
    const output = this.#interfaces("speak", "write");
    return { kind: "module", name, sides: { input, output }, locals: this.#locals, body, offset };
  }

  #interfaces(first: string, second: string): ByAxis<Declaration[]> {
    const [temporal, temporalSpan] = this.#interface(first, "temporal");
    const [spatial, spatialSpan] = this.#interface(second, "spatial");
    this.#mirror.swap(temporalSpan, spatialSpan);
    return { temporal, spatial };
  }

  #interface(keyword: string, axis: Axis): [Declaration[], Span] {
    const tokens = this.#tokens;
    tokens.expect("{", `"{${keyword} …}"`);
    tokens.expect(keyword);
    if (tokens.at("}")) throw tokens.expected('variables or "nil"');
    const { start } = tokens.token;
    const declarations = tokens.accept("nil") ? [] : new TypeParser(tokens, this.#mirror, axis).declarations();
    const span = { start, end: tokens.consumed };
    const isClosed = tokens.accept(";") || declarations.length === 0;
    tokens.expect("}", isClosed ? '"}"' : '"," or "}"');
    return [declarations, span];
  }

  #body(): Statement | undefined {
    const tokens = this.#tokens;
    if (!tokens.at("extern") || !["}", ";"].includes(tokens.peek())) return this.#statements();
    tokens.next();
    tokens.accept(";");
    return undefined;
  }

  #statements(): Statement {
    const statements: Statement[] = [];
    while (!this.#tokens.at("}") && this.#tokens.token.kind !== "end") statements.push(this.#statement());
    return { kind: "block", statements };
  }

  #statement(): Statement {
    const tokens = this.#tokens;
    if (tokens.accept(";")) return block();
    if (tokens.at("{")) return tokens.between("{", "}", () => this.#statements());
    if (tokens.accept("if")) return this.#if();
    if (tokens.accept("while")) return { kind: "while", ...this.#case() };
    if (tokens.accept("for")) return this.#for();
    const statement = this.#simple();
    if (!tokens.at("}")) tokens.expect(";");
    return statement;
  }

  /** Braces count as a level of nesting already. */
  #inner(): Statement {
    return this.#tokens.at("{") ? this.#statement() : this.#tokens.nested(() => this.#statement());
  }

  #case(): Case {
    const condition = parseBracketed(this.#tokens);
    this.#tokens.accept("then");
    return { condition, body: this.#inner() };
  }

  #if(): Statement {
    const cases = [this.#case()];
    while (this.#tokens.accept("else")) {
      if (!this.#tokens.accept("if")) return { kind: "if", cases, otherwise: this.#inner() };
      cases.push(this.#case());
    }
    return { kind: "if", cases, otherwise: block() };
  }

  #for(): Statement {
    const { first, condition, next } = parseCounting(this.#tokens);
    return block(this.#noted(first), { kind: "while", condition, body: block(this.#inner(), this.#noted(next)) });
  }

  #simple(): Statement {
    const tokens = this.#tokens;
    if (tokens.accept("nil")) return block();
    if (tokens.peek() === "(" && tokens.accept("delay")) return { kind: "delay", time: parseBracketed(tokens) };
    if (!tokens.accept("new")) return this.#noted(parseAssignment(tokens));
    const statements = new TypeParser(tokens, this.#mirror).declarations().map((declaration): Statement => {
      this.#locals.push(declaration);
      const { name, offset } = declaration;
      return { kind: "new", target: { kind: "path", name, accessors: [], offset } };
    });
    return { kind: "block", statements };
  }

  /** Assigning to a name makes it a variable. */
  #noted(assignment: Assignment): Assignment {
    const { name, offset } = assignment.target;
    this.#locals.push({ name, type: {}, offset });
    return assignment;
  }
}
