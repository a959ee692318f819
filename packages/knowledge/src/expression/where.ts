import { DEFAULT_LIMITS, LimitError, LOOSE_LIMITS, type ParseOptions, Scanner, Source } from "#base";
import { Predicate, VALUES } from "../value/predicate.ts";
import { snapshot } from "../value/snapshot.ts";
import type { Data, Value } from "../value/value.ts";
import { ExpressionParser, PREDICATE } from "./parser.ts";
import { Program } from "./program.ts";

const programs = new WeakMap<TemplateStringsArray, Program>();

function compile(source: Source): Program {
  const scanner = new Scanner(source);
  const expression = new ExpressionParser(scanner, PREDICATE).expression();
  if (scanner.token.kind !== "end") throw scanner.expected("an operator or the end");
  return new Program(expression, source.slots.size === 0 ? source.text : undefined);
}

function depthOf(value: Value): number {
  return value instanceof Predicate ? 1 + Math.max(0, ...value[VALUES].map(depthOf)) : 0;
}

/** Checks and copies the values of a tagged template. */
export function interpolated(values: readonly unknown[]): Value[] {
  return values.map((value, i) => snapshot(value, `interpolated value ${i + 1}`, LOOSE_LIMITS));
}

/**
 * Builds a predicate. A bare name is the other component's attribute, and `this.name` the actor's. An interpolated
 * value is always a value, never syntax. The text is compiled once for each place in the code.
 *
 * @example await self.put(["regroup"], { to: where`task == ${task} && battery > this.reserve` });
 */
export function where<const T extends readonly unknown[]>(
  parts: TemplateStringsArray,
  ...values: { [K in keyof T]: Value | (T[K] & Data<T[K]>) }
): Predicate {
  let program = programs.get(parts);
  if (program === undefined) {
    if (typeof parts === "string")
      throw new TypeError("where is a tag, as in where`task == 1`; parsePredicate reads a string");
    program = compile(new Source(parts, "predicate"));
    programs.set(parts, program);
  }
  const predicate = new Predicate(program, interpolated(values));
  if (depthOf(predicate) <= DEFAULT_LIMITS.depth) return predicate;
  throw new LimitError(
    `predicates are interpolated more than ${DEFAULT_LIMITS.depth} levels deep; try "in" with a list`,
  );
}

/**
 * Reads a predicate from text, or throws a `ParseError`.
 *
 * @example parsePredicate("battery < 20")
 */
export function parsePredicate(text: string, options?: ParseOptions): Predicate {
  return new Predicate(compile(new Source(text, "predicate", options)), []);
}
