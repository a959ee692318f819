import { describe } from "#base";
import { keyText } from "./key.ts";
import { isNValue } from "./nvalue.ts";
import { scopeFor } from "./scope.ts";
import { shrink } from "./shrink.ts";

/**
 * Splits the network: a device hears only the neighbours that took the same side, and forgets the state of the side
 * that it has left. Use it wherever an `if` would have an exchange inside.
 *
 * @example branch(sense<boolean>("obstacle"), () => Infinity, () => distanceTo(source));
 */
export function branch<A, B = A>(condition: boolean, whenTrue: () => A, whenFalse: () => B): A | B {
  const outer = scopeFor("branch");
  if (typeof condition !== "boolean") {
    const given = isNValue(condition) ? "an nvalue" : describe(condition);
    throw new TypeError(`the condition of a branch must be true or false, not ${given}`);
  }
  const index = outer.claim();
  const inner = outer.inside(index, outer.hearing.took(index, condition), condition);
  const result = inner.run<undefined, A | B>(condition ? whenTrue : whenFalse, undefined);
  outer.fill(index, condition, inner);
  return inner.domain === outer.domain ? result : shrink(result, inner.domain);
}

/**
 * Splits the network by a key, which is compared by content. It takes no place in the order of its scope, so a loop
 * may visit any keys in any order. The second use of a key in one scope is matched with the neighbours' second.
 *
 * @example const hops = teams.map((team) => align(team, () => hopsTo(leads(team))));
 */
export function align<T>(key: unknown, body: () => T): T {
  const outer = scopeFor("align");
  const [result, domain] = outer.keyed(keyText(key, outer.round.device.limits), body);
  return domain === outer.domain ? result : shrink(result, domain);
}
