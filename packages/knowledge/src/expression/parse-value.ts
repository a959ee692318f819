import { type ParseOptions, Scanner, Source } from "#base";
import type { Value } from "../value/value.ts";
import { type Dialect, ExpressionParser } from "./parser.ts";

const NO_NAMES: Dialect = {
  name(token, scanner) {
    throw scanner.error(`unknown word "${token.text}"; a string needs quotes`, token);
  },
};

/** Reads one literal. All of JSON is among them, so this also reads JSON with errors that have a line and a column. */
export function parseValue(text: string, options?: ParseOptions): Value {
  const scanner = new Scanner(new Source(text, "value", options));
  const value = new ExpressionParser(scanner, NO_NAMES).constant();
  if (scanner.token.kind !== "end") throw scanner.expected("the end");
  return value;
}
