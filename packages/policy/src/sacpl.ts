import { type ParseOptions, Source } from "#base";
import { type Data, interpolated, type Value } from "#knowledge";
import { decidesBy } from "./basis.ts";
import { applies, type Compiled, Compiler } from "./compile.ts";
import { Decider } from "./decider.ts";
import { PolicyParser } from "./parser.ts";
import type { Action, AppliedRule, Decision, Policy, PolicyRequest } from "./policy.ts";
import { Printer } from "./print.ts";
import { type Rule, rulesOf, type Tree } from "./syntax.ts";

/** A policy in SACPL. One may guard any number of components. */
export interface SacplPolicy extends Policy {
  explain(request: PolicyRequest): readonly AppliedRule[];
  /** Text that `parsePolicy` reads back to the same policy, one rule a line. */
  toString(): string;
}

export class CompiledPolicy implements SacplPolicy {
  readonly #tree: Tree;
  readonly #values: readonly Value[];
  readonly #deciders = new Map<Action, Decider>();
  readonly #targets = new Map<Action, (readonly [Rule, Compiled])[]>();

  constructor(tree: Tree, values: readonly Value[]) {
    this.#tree = tree;
    this.#values = values;
    decidesBy(this.decide, tree);
  }

  /** Bound, so that a user's policy can borrow it: `{ decide: base.decide, next }`. */
  readonly decide = (request: PolicyRequest): Decision => {
    let decider = this.#deciders.get(request.action);
    if (decider === undefined) {
      decider = new Decider(this.#tree, this.#values, request.action);
      this.#deciders.set(request.action, decider);
    }
    return decider.decide(request);
  };

  readonly explain = (request: PolicyRequest): readonly AppliedRule[] => {
    let targets = this.#targets.get(request.action);
    if (targets === undefined) {
      const compiler = new Compiler({ action: request.action }, this.#values);
      targets = rulesOf(this.#tree).map((rule) => [rule, compiler.target(rule.target)]);
      this.#targets.set(request.action, targets);
    }
    const printer = new Printer(this.#values);
    return targets.flatMap(([rule, test]) => {
      const { effect, line, column } = rule;
      const truth = typeof test === "boolean" ? test : test(request);
      return applies(effect, truth)
        ? [{ effect, line, column, text: printer.rule(rule), unknown: truth === undefined }]
        : [];
    });
  };

  toString(): string {
    return new Printer(this.#values).policy(this.#tree);
  }
}

const trees = new WeakMap<TemplateStringsArray, Tree>();

/**
 * Builds a policy. An interpolated value is always a value, never syntax.
 *
 * @example sacpl`<permit; target: {}> d-o <deny; target: { equal(action, get) and not-in(subject.id, ${crew}) }>`
 */
export function sacpl<const T extends readonly unknown[]>(
  parts: TemplateStringsArray,
  ...values: { [K in keyof T]: Value | (T[K] & Data<T[K]>) }
): SacplPolicy {
  if (typeof parts === "string")
    throw new TypeError("sacpl is a tag, as in sacpl`<permit; target: {}>`; parsePolicy reads a string");
  const tree = trees.get(parts) ?? new PolicyParser(new Source(parts, "policy")).policy();
  trees.set(parts, tree);
  return new CompiledPolicy(tree, interpolated(values));
}

/**
 * Reads a policy from text, or throws a `ParseError`.
 *
 * @example parsePolicy(await readFile("guards.sacpl", "utf8"), { source: "guards.sacpl" })
 */
export function parsePolicy(text: string, options?: ParseOptions): SacplPolicy {
  return new CompiledPolicy(new PolicyParser(new Source(text, "policy", options)).policy(), []);
}
