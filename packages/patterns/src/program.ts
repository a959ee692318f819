import {
  checkOptions,
  describe,
  type Limits,
  LOOSE_PROGRAM_LIMITS,
  type Place,
  positive,
  Source,
  sha256,
  toLimits,
} from "#base";
import { interpolated, type Value } from "#knowledge";
import type { Scalar, Type } from "./language/datum.ts";
import { Expander } from "./language/expand.ts";
import { PROGRAM_LIMITS, type ProgramLimits } from "./language/limits.ts";
import { ProgramParser } from "./language/parser.ts";
import { type Expression, operandsOf, type Variable, type Variant } from "./language/syntax.ts";
import { type Plan, toPlan } from "./search/plan.ts";

export interface PatternParseOptions {
  /** What errors call the text, such as its file's name. */
  readonly source?: string;
  readonly limits?: Partial<ProgramLimits & Pick<Limits, "textBytes" | "depth">>;
}

/** A checked program in L. Any number of components may run one. */
export interface PatternProgram {
  /** Where each statement begins, and whether it has a `do`. */
  readonly statements: readonly (Place & { readonly acts: boolean })[];
  /** The most ticks that a statement looks back. */
  readonly history: number;
  /** The variables that the program declares. One that is not managed is an attribute. */
  readonly variables: readonly { readonly name: string; readonly type: Type; readonly managed: boolean }[];
  /** The names of the host functions that it calls. */
  readonly functions: readonly string[];
  /** Places where the program is legal, but hardly what its author meant. */
  readonly warnings: readonly (Place & { readonly message: string })[];
}

function callsIn(expression: Expression<number>): string[] {
  return [...(expression.kind === "call" ? [expression.name] : []), ...operandsOf(expression).flatMap(callsIn)];
}

export class Program implements PatternProgram {
  readonly statements: PatternProgram["statements"];
  readonly variables: PatternProgram["variables"];
  readonly functions: PatternProgram["functions"];
  readonly warnings: PatternProgram["warnings"];
  /** The variables by the numbers that expressions use, with those that the runtime supplies. */
  readonly cells: readonly Variable[];
  readonly history: number;
  /** Equal for programs whose searches mean the same, whatever their comments and initial values. */
  readonly digest: string;
  readonly #variants: readonly Variant[];
  readonly #plans = new Map<boolean, readonly Plan[]>();

  constructor(source: Source, values: readonly Value[], limits: ProgramLimits) {
    const parser = new ProgramParser(source, values, limits);
    const statements = parser.statements();
    const expander = new Expander(source, limits.terms);
    const variants = statements.flatMap((statement, place) => [...expander.variants(statement, place)]);
    const roots = variants.flatMap(({ predicate, actions }) => [predicate, ...actions.map(({ value }) => value)]);
    const { variables, functions } = parser.declarations;
    this.statements = statements.map(({ at, actions }) => ({ ...source.place(at), acts: actions.length > 0 }));
    this.variables = variables.flatMap(({ name, type, origin }) =>
      origin === "supplied" ? [] : [{ name, type, managed: origin === "managed" }],
    );
    this.functions = [...new Set(roots.flatMap(callsIn))].filter((name) => functions.has(name));
    this.warnings = [...source.warnings, ...expander.warnings.values()].map(({ line, column, reason }) => ({
      line,
      column,
      message: reason,
    }));
    this.cells = variables;
    this.history = expander.history;
    const meaning = JSON.stringify([variables.map(({ name }) => name), variants]);
    this.digest = sha256(meaning, "base64url").slice(0, 8);
    this.#variants = variants;
  }

  /** The program's statements, compiled once for each way of matching. */
  plans(nonlinear: boolean): readonly Plan[] {
    const plans = this.#plans.get(nonlinear) ?? this.#variants.map((variant, i) => toPlan(variant, i, nonlinear));
    this.#plans.set(nonlinear, plans);
    return plans;
  }
}

/** Checks a user's program at the border. */
export function toProgram(input: unknown): Program {
  if (input instanceof Program) return input;
  throw new TypeError(`expected a program made by patterns\`…\` or parsePatterns(text), not ${describe(input)}`);
}

/**
 * Reads a program in L. A fault is a `ParseError`, and a program past a limit a `LimitError`; both give the place.
 *
 * @example parsePatterns(await readFile("tree.ldp", "utf8"), { source: "tree.ldp" })
 */
export function parsePatterns(text: string, options: PatternParseOptions = {}): PatternProgram {
  checkOptions(options, ["source", "limits"], "parsePatterns");
  const { limits = {} } = options;
  checkOptions(limits, [...Object.keys(PROGRAM_LIMITS), "textBytes", "depth"], "the option limits");
  for (const [name, limit] of Object.entries(limits)) positive(limit, `limits.${name}`);
  const shared = toLimits({ textBytes: limits.textBytes, depth: limits.depth }, LOOSE_PROGRAM_LIMITS);
  return new Program(new Source(text, "program", { ...options, limits: shared }), [], { ...PROGRAM_LIMITS, ...limits });
}

/**
 * Builds a program in L. An interpolated value is always a constant, never syntax; an array is a set.
 *
 * @example const hot = patterns`scalar heat; forall (a, b) where (a.heat > ${limit}) & (b.heat > ${limit});`;
 */
export function patterns(
  parts: TemplateStringsArray,
  ...values: readonly (Scalar | boolean | readonly (Scalar | boolean)[])[]
): PatternProgram {
  if (typeof parts === "string")
    throw new TypeError("patterns is a tag, as in patterns`forall (a) where true;`; parsePatterns reads a string");
  return new Program(new Source(parts, "program"), interpolated(values), PROGRAM_LIMITS);
}
