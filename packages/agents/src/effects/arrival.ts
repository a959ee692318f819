import { expose, fits, type Stored, type Tuple } from "#knowledge";
import type { Member, TupleConsumer } from "../model/member.ts";
import type { Demand } from "../model/waiter.ts";
import { offerToWaiters, prepareRead } from "./read.ts";
import { discard, insert, renew, type SensorSlot } from "./repository.ts";

function showTo(watcher: Demand, holder: Member, item: Stored): boolean {
  const read = watcher.addresses(holder) ? prepareRead(watcher, holder, item) : undefined;
  if (read !== undefined) watcher.serve(read);
  return false;
}

function showToWatchers(holder: Member, item: Stored): void {
  const { watching } = holder.core.room;
  if (watching.mayConcern(holder)) watching.visitMatching(holder, item, showTo);
}

function showArrival(member: Member, item: Stored): void {
  showToWatchers(member, item);
  offerToWaiters(member, item);
}

/** False if no actuator matches. Watchers see a tuple that an actuator consumes. */
function consume(member: Member, actuators: readonly TupleConsumer[], tuple: Tuple): boolean {
  for (const actuator of actuators) {
    if (!fits(actuator.pattern, tuple)) continue;
    const { core } = member;
    const age = core.nextAge();
    core.tracer?.movedTuple(member, tuple, true);
    core.tracer?.calledOut("actuator");
    if (core.room.watching.mayConcern(member)) showToWatchers(member, { tuple, age, returns: 0 });
    core.defer(actuator.drive.bind(actuator, member, expose(tuple)));
    return true;
  }
  return false;
}

/**
 * Stores a tuple, unless one of the member's actuators consumes it. No policy judges this, so outside `effects` it is
 * only for a component's first tuples.
 */
export function storeTuple(member: Member, tuple: Tuple, expires?: number): void {
  if (member.actuators === undefined || !consume(member, member.actuators, tuple))
    showArrival(member, insert(member, tuple, 0, undefined, expires));
}

/** Replaces a sensor's tuple with a new reading, so that no attribute and no waiter ever sees a gap between the two. */
export function measure(member: Member, slot: SensorSlot, tuple: Tuple | undefined): void {
  const stale = slot.current;
  if (stale !== undefined && stale.tuple === tuple && renew(member, stale)) {
    showArrival(member, stale);
    return;
  }
  slot.current = undefined;
  const item = tuple && insert(member, tuple, 0, slot);
  if (stale !== undefined) discard(member, stale);
  if (item !== undefined) showArrival(member, item);
}
