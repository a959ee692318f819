// Finds the tuples of this runtime that a demand matches and may have.

import type { Candidates } from "#knowledge";
import { prepareOldestAt, prepareRead } from "../effects/index.ts";
import type { LocalRead } from "../model/effect.ts";
import { Member } from "../model/member.ts";
import type { Demand } from "../model/waiter.ts";
import { candidatesFor, LARGE_GROUP, select } from "./target.ts";

/** Walks all matching tuples by age, but no further than there are candidates, since asking those is then cheaper. */
function searchHoldings(demand: Demand, group: Candidates<Member>): LocalRead | "none" | "gave up" {
  let outcome: LocalRead | "none" | "gave up" = "none";
  let budget = LARGE_GROUP;
  let steps = 0;
  demand.subject.core.holdings.search(demand.pattern, (holder, item) => {
    if (++steps > budget) budget = group.count(2 * budget);
    if (steps > budget) outcome = "gave up";
    else if (demand.addresses(holder)) outcome = prepareRead(demand, holder, item) ?? "none";
    return outcome !== "none";
  });
  return outcome;
}

/**
 * Prepares the read of the oldest tuple that the demand matches and may have, among all the members that it addresses.
 */
export function oldestMatch(demand: Demand): LocalRead | undefined {
  const { subject, target } = demand;
  if (target === undefined && subject instanceof Member) return prepareOldestAt(demand, subject);
  const group = candidatesFor(subject, target);
  const found = group.count(LARGE_GROUP + 1) > LARGE_GROUP ? searchHoldings(demand, group) : "gave up";
  if (found !== "gave up") return found === "none" ? undefined : found;
  let oldest: LocalRead | undefined;
  for (const holder of group.members()) {
    const read = holder.repository.size > 0 && demand.addresses(holder) ? prepareOldestAt(demand, holder) : undefined;
    if (read !== undefined && (oldest === undefined || read.item.age < oldest.item.age)) oldest = read;
  }
  return oldest;
}

/** Whether the demand addresses a member that has a match, policies aside. */
export function hasMatchAt(demand: Demand, object: Member): boolean {
  return demand.addresses(object) && object.repository.find(demand.pattern) !== undefined;
}

/** The members that a read of all matches goes through. For a name, that is the namesake with the oldest match. */
export function holdersOf(demand: Demand): Member[] {
  if (typeof demand.target !== "string") return select(demand.subject, demand.target);
  const match = oldestMatch(demand);
  return match === undefined ? [] : [match.holder];
}
