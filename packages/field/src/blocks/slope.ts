import { Entries, type NValue } from "../calculus/nvalue.ts";

/**
 * The distances with the parent alone left in them: the lowest neighbour, if it is lower than the device itself, and
 * among equals the one with the least id. Broadcast and collection need it in every round, hence the plain loop.
 */
export function parentIn(distances: NValue<number>): NValue<number> {
  const { round, domain, values, self, fallback } = (distances as Entries<number>).here();
  const idAt = (k: number): string => round.device.inbox.letters[domain[k] as number]?.from.id ?? "";
  let lowest = self;
  let parent = -1;
  for (let k = 0; k < values.length; k++) {
    const theirs = values[k] as number;
    if (theirs < lowest || (theirs === lowest && parent >= 0 && idAt(k) < idAt(parent))) {
      lowest = theirs;
      parent = k;
    }
  }
  return parent < 0
    ? new Entries(round, [], [], self, fallback)
    : new Entries(round, [domain[parent] as number], [lowest], self, fallback);
}
