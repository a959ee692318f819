import { expose, fits, type Stored, type Tuple } from "#knowledge";
import type { Member } from "../ensemble/member.ts";

/** Where a sensor's current tuple is noted, so that its next reading can replace it. */
export interface Gauge {
  current: Stored | undefined;
}

interface Item extends Stored {
  readonly gauge?: Gauge | undefined;
}

/** Keeps what depends on a member's tuples in step with them. */
export function track(member: Member, item: Stored, present: boolean): void {
  const { holdings } = member.ensemble;
  if (present) holdings.add(member, item);
  else holdings.remove(item);
  if (member.followers !== undefined) for (const follower of member.followers) follower.track(member, item, present);
}

function insert(member: Member, tuple: Tuple, returns: number, gauge: Gauge | undefined): Stored {
  const item: Item = { tuple, age: member.ensemble.nextAge(), returns, gauge, transient: gauge !== undefined };
  member.add(item);
  track(member, item, true);
  if (gauge !== undefined) gauge.current = item;
  return item;
}

function publish(member: Member, item: Stored): void {
  const { room } = member.ensemble;
  room.announce(member, item);
  room.offer(member, item);
}

/** Stores a tuple, unless one of the member's actuators consumes it. */
export function store(member: Member, tuple: Tuple): void {
  const actuator = member.actuators?.find(({ pattern }) => fits(pattern, tuple));
  if (actuator === undefined) {
    publish(member, insert(member, tuple, 0, undefined));
    return;
  }
  const { ensemble } = member;
  ensemble.room.announce(member, { tuple, age: ensemble.nextAge(), returns: 0 });
  ensemble.defer(() => actuator.drive(member, expose(tuple)));
}

/** Replaces a sensor's tuple in one step, so that no attribute and no waiter ever sees a gap. */
export function measure(member: Member, gauge: Gauge, tuple: Tuple | undefined): void {
  const stale = gauge.current;
  gauge.current = undefined;
  const item = tuple && insert(member, tuple, 0, gauge);
  if (stale !== undefined) withdraw(member, stale);
  if (item !== undefined) publish(member, item);
}

/** Takes a tuple out until `repository.commit` or `giveBack`. False if it is not there. */
export function lend(member: Member, item: Stored): boolean {
  if (!member.repository.reserve(item)) return false;
  track(member, item, false);
  return true;
}

export function withdraw(member: Member, item: Stored): void {
  if (lend(member, item)) member.repository.commit(item);
}

const isSuperseded = (item: Item): boolean => item.gauge !== undefined && item.gauge.current !== item;

/** Returns a lent tuple behind the others, unless it is a reading that has been superseded meanwhile. */
export function giveBack({ current: member }: Member, item: Item): void {
  member.repository.commit(item);
  if (!isSuperseded(item)) member.ensemble.room.offer(member, insert(member, item.tuple, item.returns + 1, item.gauge));
}

/** Keeps a tuple from others while it is on offer. Attributes still follow it, since the offer may rest on them. */
export function hide(member: Member, item: Stored): void {
  member.repository.reserve(item);
  member.ensemble.holdings.remove(item);
}

/** Ends `hide`. False if the tuple is a reading that has been superseded meanwhile, and so is gone. */
export function reveal(holder: Member, item: Stored): boolean {
  const member = holder.current;
  member.repository.release(item);
  if (member === holder) member.ensemble.holdings.add(member, item);
  else track(member, item, true);
  if (isSuperseded(item)) withdraw(member, item);
  return !isSuperseded(item);
}

/** Returns a lent tuple to its place. */
export function restore({ current: member }: Member, item: Stored): void {
  if (isSuperseded(item)) {
    member.repository.commit(item);
    return;
  }
  member.repository.release(item);
  track(member, item, true);
  member.ensemble.room.offer(member, item);
}
