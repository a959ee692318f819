import { type ParseOptions, Scanner, Source, suggest } from "#base";
import { type Dialect, ExpressionParser } from "../expression/parser.ts";
import { HOLES, type Hole, type Template } from "./template.ts";

const NO_NAMES: Dialect = {
  name(token, scanner) {
    throw scanner.error(
      `a template has no names; write "${token.text}" for a string, or ?${token.text} for a hole`,
      token,
    );
  },
};

/** Reads a template such as `("at", ?x, ?y:number)`, with `field` reading whatever is not a hole. */
export function readTemplate<Field>(scanner: Scanner, field: () => Field): (Field | Hole)[] {
  scanner.expect("(", 'a template such as ("at", ?x)');
  return scanner.list(")", () => {
    if (!scanner.accept("?")) return field();
    if (scanner.token.kind === "word") scanner.next();
    const typed = scanner.accept(":");
    if (typed && scanner.token.kind !== "word") throw scanner.expected("a type");
    const type = typed ? scanner.token.text : "any";
    const hole = HOLES.get(type.toLowerCase());
    if (hole === undefined) throw scanner.error(`unknown type "${type}"${suggest(type, [...HOLES.keys()])}`);
    if (typed) scanner.next();
    return hole;
  });
}

/**
 * Reads a template from text, or throws a `ParseError`. A hole's name is only for the reader.
 *
 * @example parseTemplate('("at", ?x, ?y:number)') // ["at", Any, Number]
 */
export function parseTemplate(text: string, options?: ParseOptions): Template {
  const scanner = new Scanner(new Source(text, "template", options));
  const parser = new ExpressionParser(scanner, NO_NAMES);
  const fields = readTemplate(scanner, () => parser.constant());
  if (scanner.token.kind !== "end") throw scanner.expected("the end");
  return Object.freeze(fields);
}
