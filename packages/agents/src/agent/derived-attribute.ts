import { checkFunction, LOOSE_LIMITS } from "#base";
import { type Data, type Match, type Pattern, type TemplateOf, type Tuple, toPattern, type Value } from "#knowledge";

/** An attribute that follows a component's knowledge. `fromTuple`, `fromTuples` and `countOf` make one. */
export class DerivedAttribute {
  readonly pattern: Pattern;
  /** What it is made of: the newest match, all matches, or their number. */
  readonly follows: "newest" | "all" | "count";
  /** It is given the newest match, or the list of all. */
  readonly pick: ((tuple: Tuple) => unknown) | undefined;

  constructor(pattern: Pattern, follows: DerivedAttribute["follows"], pick: DerivedAttribute["pick"]) {
    this.pattern = pattern;
    this.follows = follows;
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
  return new DerivedAttribute(toPattern(template, LOOSE_LIMITS), "newest", pick as DerivedAttribute["pick"]);
}

/**
 * An attribute that is what `reduce` makes of all matching tuples, oldest first. It is called at each change, also when
 * none is left.
 *
 * @example attributes: { load: fromTuples(["parcel", Number], (all) => all.reduce((sum, [, kg]) => sum + kg, 0)) }
 */
export function fromTuples<const T extends readonly unknown[], V>(
  template: TemplateOf<T>,
  reduce: (tuples: readonly Match<T>[]) => Value | undefined | (V & Data<V>),
): DerivedAttribute {
  checkFunction(reduce, "the second argument of fromTuples");
  return new DerivedAttribute(toPattern(template, LOOSE_LIMITS), "all", reduce as DerivedAttribute["pick"]);
}

/**
 * An attribute that is the number of matching tuples.
 *
 * @example attributes: { backlog: countOf(["job", Number]) }
 */
export function countOf<const T extends readonly unknown[]>(template: TemplateOf<T>): DerivedAttribute {
  return new DerivedAttribute(toPattern(template, LOOSE_LIMITS), "count", undefined);
}
