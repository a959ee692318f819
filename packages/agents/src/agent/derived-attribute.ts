import { checkFunction, LOOSE_LIMITS } from "#base";
import { type Data, type Match, type Pattern, type TemplateOf, type Tuple, toPattern, type Value } from "#knowledge";

/** An attribute that follows a component's knowledge. `fromTuple` makes one. */
export class DerivedAttribute {
  readonly pattern: Pattern;
  readonly pick: ((tuple: Tuple) => unknown) | undefined;

  constructor(pattern: Pattern, pick: ((tuple: Tuple) => unknown) | undefined) {
    this.pattern = pattern;
    this.pick = pick;
  }
}

/**
 * An attribute that follows the newest matching tuple: its last field, or what `pick` makes of it. It is absent
 * while no tuple matches.
 *
 * @example attributes: { position: fromTuple(["gps", Number, Number], ([, x, y]) => [x, y]) }
 */
export function fromTuple<const T extends readonly unknown[], V>(
  template: TemplateOf<T>,
  pick?: (tuple: Match<T>) => Value | undefined | (V & Data<V>),
): DerivedAttribute {
  if (pick !== undefined) checkFunction(pick, "the second argument of fromTuple");
  return new DerivedAttribute(toPattern(template, LOOSE_LIMITS), pick as DerivedAttribute["pick"]);
}
