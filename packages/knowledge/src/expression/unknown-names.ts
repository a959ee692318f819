import { quote, suggest } from "#base";
import { PROGRAM, Predicate, VALUES } from "../value/predicate.ts";

/** The attributes that a predicate needs, with those of the predicates that are interpolated in it. */
export function attributeNamesOf(predicate: Predicate): string[] {
  const inner = predicate[VALUES].flatMap((value) => (value instanceof Predicate ? attributeNamesOf(value) : []));
  return [...predicate[PROGRAM].names, ...inner];
}

/** A sentence on an attribute that no component has, with the nearest name that one has. Undefined if it is known. */
export function describeUnknownAttribute(name: string, known: ReadonlySet<string>): string | undefined {
  if (known.has(name)) return undefined;
  const advice = suggest(name, [...known]);
  return `no component has the attribute ${quote(name)}${advice.startsWith("; did") ? advice : ""}`;
}
