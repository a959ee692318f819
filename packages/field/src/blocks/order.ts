import { isList } from "#knowledge";
import type { NValue } from "../calculus/nvalue.ts";

/** What has a natural order: numbers, strings, booleans, and lists of them by their first difference. */
export type Ordered = number | string | boolean | readonly Ordered[];

export function compare(a: Ordered, b: Ordered): number {
  if (!isList(a) || !isList(b)) return a < b ? -1 : a > b ? 1 : 0;
  for (let i = 0; i < a.length && i < b.length; i++) {
    const order = compare(a[i] as Ordered, b[i] as Ordered);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

/** A number, and the id that breaks ties in the same way on every host. */
type Ranked = readonly [rank: number, id: string, ...rest: unknown[]];

export function before(a: Ranked, b: Ranked): boolean {
  return a[0] < b[0] || (a[0] === b[0] && a[1] < b[1]);
}

/** The first among the neighbours' entries and one more. */
export function first<T extends Ranked>(entries: NValue<T>, own: T): T {
  return entries.fold(own, (best, entry) => (before(entry, best) ? entry : best));
}
