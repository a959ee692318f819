import type { Tokens } from "./tokens.ts";
import type { Accessor, Binary, Expression, Operation, Path } from "./tree.ts";

/** From the loosest to the tightest. `mod` is written `a + b [mod n]`. */
const LEVELS: readonly (readonly Binary[])[] = [
  ["||"],
  ["&&"],
  ["==", "!="],
  ["<", "<=", ">", ">=", "in"],
  ["mod"],
  ["+", "-", "union", "\\"],
  ["*", "/", "%", "intersect"],
];
const LITERALS = new Map(Object.entries({ true: true, false: false, nil: null }));

/** The most milliseconds that `random_time` gives. */
const RANDOM_TIME = 100;

const atModulus = (tokens: Tokens): boolean => tokens.at("[") && tokens.peek() === "mod";

export function parseExpression(tokens: Tokens, level = 0): Expression {
  const operators = LEVELS[level];
  if (operators === undefined) return parseUnary(tokens);
  const first = parseExpression(tokens, level + 1);
  const rest: Operation[] = [];
  for (;;) {
    const offset = tokens.token.start;
    const bracketed = operators.includes("mod") && atModulus(tokens) && tokens.accept("[");
    const operator = tokens.oneOf(operators);
    if (operator === undefined) return rest.length === 0 ? first : { kind: "chain", first, rest, offset: first.offset };
    rest.push({ operator, operand: parseExpression(tokens, level + 1), offset });
    if (bracketed) tokens.expect("]");
  }
}

export function parseBracketed(tokens: Tokens): Expression {
  return tokens.between("(", ")", () => parseExpression(tokens));
}

function parseItems(tokens: Tokens, close: string): Expression[] {
  return tokens.nested(() => tokens.list(close, () => parseExpression(tokens)));
}

function parseUnary(tokens: Tokens): Expression {
  const offset = tokens.token.start;
  const sign = tokens.oneOf(["!", "-"]);
  if (sign === undefined) return parseAtom(tokens);
  return { kind: sign === "!" ? "not" : "negate", operand: tokens.nested(() => parseUnary(tokens)), offset };
}

function parseAtom(tokens: Tokens): Expression {
  const { kind, text, start: offset } = tokens.token;
  const value = LITERALS.get(text);
  if (value !== undefined && tokens.accept(text)) return { kind: "literal", value, offset };
  if (kind === "number") return { kind: "literal", value: tokens.integer("a number"), offset };
  if (tokens.at("(")) return parseBracketed(tokens);
  if (tokens.accept("emptyset")) return { kind: "set", items: [], offset };
  if (tokens.accept("{")) return { kind: "set", items: parseItems(tokens, "}"), offset };
  if (tokens.accept("[")) return { kind: "array", items: parseItems(tokens, "]"), offset };
  if (tokens.accept("random_time")) {
    return { kind: "random", operand: { kind: "literal", value: RANDOM_TIME, offset }, offset };
  }
  const called = kind === "word" && tokens.peek() === "(";
  if (called && tokens.accept("size")) return { kind: "size", operand: parseBracketed(tokens), offset };
  if (!called || !tokens.accept("random")) return parsePath(tokens, "an expression");
  tokens.expect("(");
  if (tokens.at(")")) throw tokens.expected("a greatest value, or values to pick from");
  const items = parseItems(tokens, ")");
  const [operand] = items;
  return operand && items.length === 1 ? { kind: "random", operand, offset } : { kind: "pick", items, offset };
}

export function parsePath(tokens: Tokens, wanted: string): Path {
  const offset = tokens.token.start;
  const name = tokens.name(wanted);
  const accessors: Accessor[] = [];
  for (let next = parseAccessor(tokens); next !== undefined; next = parseAccessor(tokens)) {
    if (accessors.push(next) > tokens.source.limits.depth) throw tokens.source.tooDeep(next.offset);
  }
  return { kind: "path", name, accessors, offset };
}

function parseAccessor(tokens: Tokens): Accessor | undefined {
  const offset = tokens.token.start;
  if (tokens.at("(")) {
    const wanted = "the number of a union's option (the only functions are random, size and delay)";
    return { kind: "option", position: tokens.between("(", ")", () => tokens.integer(wanted)), offset };
  }
  const mark = tokens.oneOf([".", "@"]);
  const spread = mark === "@";
  if (tokens.at("[") && !atModulus(tokens)) {
    return { kind: "element", index: tokens.between("[", "]", () => parseExpression(tokens)), spread, offset };
  }
  if (mark === undefined) return undefined;
  if (!spread && tokens.token.kind === "word") return { kind: "field", name: tokens.name("a field"), offset };
  return { kind: "component", position: tokens.integer(spread ? 'a number or "["' : "a field"), spread, offset };
}
