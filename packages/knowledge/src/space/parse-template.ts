import { type ParseOptions, Scanner, Source } from "#base";
import { type Dialect, ExpressionParser } from "../expression/parser.ts";
import type { Template } from "./template.ts";

const NO_NAMES: Dialect = {
  name(token, scanner) {
    throw scanner.error(
      `a template has no names; write "${token.text}" for a string, or ?${token.text} for a hole`,
      token,
    );
  },
};

/**
 * Reads a template from text, or throws a `ParseError`. A hole's name is only for the reader.
 *
 * @example parseTemplate('("at", ?x, ?y:number)') // ["at", Any, Number]
 */
export function parseTemplate(text: string, options?: ParseOptions): Template {
  const scanner = new Scanner(new Source(text, "template", options));
  const parser = new ExpressionParser(scanner, NO_NAMES);
  const fields = parser.template(() => parser.constant());
  if (scanner.token.kind !== "end") throw scanner.expected("the end");
  return Object.freeze(fields);
}
