// The changes to a member's repository. Each keeps the runtime's index of tuples and the derived attributes in step.
import type { Stored, Tuple } from "#knowledge";
import type { Member } from "../model/member.ts";
import { noteReturn } from "./refused-runs.ts";

/** Holds a sensor's current tuple, so that its next reading can replace it. */
export interface SensorSlot {
  current: Stored | undefined;
}

interface Item extends Stored {
  readonly slot?: SensorSlot | undefined;
}

/** Whether the tuple is a sensor's reading that a later one replaced while it was hidden. */
export const isSuperseded = (item: Item): boolean => item.slot !== undefined && item.slot.current !== item;

export function track(member: Member, item: Stored, present: boolean): void {
  const { holdings } = member.core;
  if (present) holdings.add(member, item);
  else holdings.remove(item);
  if (member.trackers !== undefined) for (const tracker of member.trackers) tracker.track(member, item, present);
}

export function insert(member: Member, tuple: Tuple, returns: number, slot: SensorSlot | undefined): Stored {
  const item: Item = { tuple, age: member.core.nextAge(), returns, slot, transient: slot !== undefined };
  member.ownRepository().add(item);
  track(member, item, true);
  if (slot !== undefined) slot.current = item;
  return item;
}

/** Takes a tuple out until `repository.commit`, `putBack` or `putBehind`. False if the tuple is not there. */
export function takeOut(member: Member, item: Stored): boolean {
  if (!member.repository.reserve(item)) return false;
  track(member, item, false);
  return true;
}

export function discard(member: Member, item: Stored): void {
  if (takeOut(member, item)) member.repository.commit(item);
}

/** Returns a tuple that was taken out to its old place. False if it is a superseded reading, and so is gone. */
export function putBack(member: Member, item: Stored): boolean {
  if (isSuperseded(item)) {
    member.repository.commit(item);
    return false;
  }
  member.repository.release(item);
  noteReturn(member, item);
  track(member, item, true);
  return true;
}

/** Stores a tuple that was taken out again, as the youngest. Undefined if it is a superseded reading. */
export function putBehind(member: Member, item: Item): Stored | undefined {
  member.repository.commit(item);
  return isSuperseded(item) ? undefined : insert(member, item.tuple, item.returns + 1, item.slot);
}

/** Keeps a tuple from other readers. Unlike `takeOut`, it leaves the attributes that follow the tuple as they are. */
export function hide(member: Member, item: Stored): void {
  member.repository.reserve(item);
  member.core.holdings.remove(item);
}

/** Ends `hide`. The caller must discard a reading that has been superseded meanwhile, unless it takes it out. */
export function reveal(holder: Member, item: Stored): void {
  const member = holder.current;
  member.repository.release(item);
  noteReturn(member, item);
  if (member === holder) member.core.holdings.add(member, item);
  else track(member, item, true);
}

/** Whether a tuple is still there, and not hidden. A repository can be asked that only by reserving the tuple. */
export function isAvailable({ repository }: Member, item: Stored): boolean {
  if (!repository.reserve(item)) return false;
  repository.release(item);
  return true;
}
