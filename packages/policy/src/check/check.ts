import { ParseError, type ParseOptions, type Place, Source, withoutWarnings } from "#base";
import { PolicyParser } from "../parser.ts";
import type { AppliedRule } from "../policy.ts";
import { Printer } from "../print.ts";
import { rulesOf } from "../syntax.ts";
import { idleRules, MOST_COMPARED } from "./idle-rules.ts";

export interface Finding extends Place {
  readonly message: string;
  /** The line, with a caret under the place. */
  readonly excerpt: string;
}

export interface PolicyReport {
  /** Empty if there are errors. */
  readonly rules: readonly Omit<AppliedRule, "unknown">[];
  readonly errors: readonly Finding[];
  readonly warnings: readonly Finding[];
  /** False if there were too many rules to compare each with the others. */
  readonly compared: boolean;
}

const MOST_ERRORS = 20;
const RULE_START = /^[ \t(]*(?:[pd]-o[ \t(]*)?(?=[<⟨〈][ \t]*\w+[ \t]*;)/gim;

function findingOf(error: unknown): Finding {
  if (!(error instanceof ParseError)) throw error;
  return { line: error.line, column: error.column, message: error.reason, excerpt: error.excerpt };
}

/** After one error, reads each rule that starts on a later line by itself, so that one run shows all their errors. */
function errorsFrom(first: Finding, source: Source): Finding[] {
  const errors = [first];
  for (const { 0: lead, index } of source.text.matchAll(RULE_START)) {
    if (errors.length === MOST_ERRORS) break;
    if (source.place(index).line <= (errors.at(-1)?.line ?? 0)) continue;
    try {
      new PolicyParser(source, index + lead.length).rule();
    } catch (error) {
      errors.push(findingOf(error));
    }
  }
  return errors;
}

function reportOn(source: Source): PolicyReport {
  try {
    const tree = new PolicyParser(source).policy();
    const printer = new Printer([]);
    const rules = rulesOf(tree).map((rule) => ({
      effect: rule.effect,
      line: rule.line,
      column: rule.column,
      text: printer.rule(rule),
    }));
    const idle = idleRules(tree).map(([rule, reason]) =>
      source.error(`this rule can never matter: ${reason}`, rule.offset),
    );
    const warnings = [...source.warnings, ...idle].map(findingOf);
    return { rules, errors: [], warnings, compared: rules.length <= MOST_COMPARED };
  } catch (error) {
    return { rules: [], errors: errorsFrom(findingOf(error), source), warnings: [], compared: false };
  }
}

/** The errors in a policy's text, or else its rules, and a warning for each long integer and each idle rule. */
export function checkPolicy(text: string, options?: ParseOptions): PolicyReport {
  return withoutWarnings(() => reportOn(new Source(text, "policy", options)));
}
