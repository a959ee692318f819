import type { Domain } from "./domain.ts";
import { isNValue } from "./nvalue.ts";

const holdsNValue = (input: object): boolean => !Object.isFrozen(input) && Object.values(input).some(isNValue);

/** What a scope returns, with the nvalue that it is, or those that it lists, cut down to that scope's neighbours. */
export function shrink<T>(result: T, domain: Domain): T;
export function shrink(result: unknown, domain: Domain): unknown {
  if (typeof result !== "object" || result === null) return result;
  const cut = (item: unknown): unknown => (isNValue(item) ? item.within(domain) : item);
  if (Array.isArray(result)) return holdsNValue(result) ? result.map(cut) : result;
  if (Object.getPrototypeOf(result) !== Object.prototype || !holdsNValue(result)) return cut(result);
  return Object.fromEntries(Object.entries(result).map(([name, item]) => [name, cut(item)]));
}
