import { describe, quote } from "#base";
import { type Candidates, constraintOf, fewest, holds, Predicate, type Stored } from "#knowledge";
import { Member } from "../ensemble/member.ts";
import type { Party } from "../ensemble/party.ts";
import type { Demand, Target } from "../ensemble/waiter.ts";
import { isFor } from "./authorise.ts";

/** Up to this many members, asking each beats planning. */
const SMALL_ENSEMBLE = 16;
/** Past this many candidates, a look-up starts from the tuples instead. */
const LARGE_GROUP = 64;

export interface Holding {
  readonly holder: Member;
  readonly item: Stored;
}

/** Checks a user's `to` or `from` at the border. */
export function toTarget(input: unknown, name: string): Target | undefined {
  if (input === undefined || typeof input === "string" || input instanceof Predicate) return input;
  throw new TypeError(
    `"${name}" must be a component's id or a predicate such as where\`task == 1\`, not ${describe(input)}`,
  );
}

export function formatTarget(preposition: "to" | "from", target: Target | undefined): string {
  if (target === undefined) return "";
  return ` ${preposition} ${typeof target === "string" ? quote(target) : `where ${target}`}`;
}

/** Whether a subject's target includes an object now. */
export function addresses(subject: Party, target: Target | undefined, object: Member): boolean {
  if (target === undefined) return object === subject;
  const named =
    typeof target === "string"
      ? object.id === target
      : object !== subject && holds(target, subject.values, object.values);
  return named && subject.ensemble.reach.reaches(subject, object);
}

function candidates(subject: Party, target: Target | undefined): Candidates<Member> {
  const { index, names, reach } = subject.ensemble;
  if (target === undefined) return { count: () => 1, members: () => (subject instanceof Member ? [subject] : []) };
  if (typeof target === "string") return { count: () => names.count(target), members: () => names.get(target) };
  if (index.members.size <= SMALL_ENSEMBLE) return index.everyone;
  const around = reach.around(subject);
  const near = around && {
    count: around.count,
    members: () => [...around.members()].filter((each) => each instanceof Member),
  };
  if (near !== undefined && near.count(LARGE_GROUP) < LARGE_GROUP) return near;
  return fewest(index.candidates(constraintOf(target, subject.values)), near === undefined ? [] : [near]);
}

/** Every member that a target includes, in the order in which they joined. */
export function select(subject: Party, target: Target | undefined): Member[] {
  const group = candidates(subject, target);
  const { reach } = subject.ensemble;
  // Sorting first is the faster order in a large ensemble: its tight loop fetches many members from memory at once.
  const members = [...group.members()].sort((a, b) => a.address - b.address);
  return members.filter((member) =>
    group.exact ? member !== subject && reach.reaches(subject, member) : addresses(subject, target, member),
  );
}

/** The one component that a subject's puts to a name go to: itself, the last one while it is reachable, or the eldest. */
export function correspondent(subject: Member, name: string): Member | undefined {
  if (name === subject.id) return subject;
  const { names, reach } = subject.ensemble;
  const last = subject.correspondents?.get(name);
  if (last?.visible && reach.reaches(subject, last)) return last;
  for (const member of names.get(name)) {
    if (!reach.reaches(subject, member)) continue;
    // A component that is alone with its name will still be the eldest when namesakes come.
    if (names.count(name) > 1) subject.correspondents = (subject.correspondents ?? new Map()).set(name, member);
    else subject.correspondents?.delete(name);
    return member;
  }
  return undefined;
}

/** The oldest tuple at one member that the demand matches and may have. */
function oldestAt(demand: Demand, holder: Member): Stored | undefined {
  const guarded = holder.policy !== undefined || demand.subject.policy !== undefined || demand.passes !== undefined;
  return holder.repository.find(demand.pattern, guarded ? (item) => isFor(demand, holder, item) : undefined);
}

/** Walks all matching tuples by age, but no further than there are candidates, since asking those is then cheaper. */
function searchHoldings(demand: Demand, group: Candidates<Member>): Holding | "none" | "gave up" {
  let outcome: Holding | "none" | "gave up" = "none";
  let budget = LARGE_GROUP;
  let steps = 0;
  demand.subject.ensemble.holdings.search(demand.pattern, (holder, item) => {
    if (++steps > budget) budget = group.count(2 * budget);
    if (steps > budget) outcome = "gave up";
    else if (demand.addresses(holder) && isFor(demand, holder, item)) outcome = { holder, item };
    return outcome !== "none";
  });
  return outcome;
}

/** The oldest tuple that the demand matches and may have, among all the members that it addresses. */
export function oldestMatch(demand: Demand): Holding | undefined {
  const { subject, target } = demand;
  if (target === undefined && subject instanceof Member) {
    const item = oldestAt(demand, subject);
    return item && { holder: subject, item };
  }
  const group = candidates(subject, target);
  const found = group.count(LARGE_GROUP + 1) > LARGE_GROUP ? searchHoldings(demand, group) : "gave up";
  if (found !== "gave up") return found === "none" ? undefined : found;
  let oldest: Holding | undefined;
  for (const holder of group.members()) {
    const item = holder.repository.size > 0 && demand.addresses(holder) ? oldestAt(demand, holder) : undefined;
    if (item !== undefined && (oldest === undefined || item.age < oldest.item.age)) oldest = { holder, item };
  }
  return oldest;
}
