// The changes to a member's repository. Each keeps the runtime's index of tuples, their expiry and the derived attributes
// in step.
import { holdsUnindexed, type Stored, type Tuple } from "#knowledge";
import { Deadlines } from "../model/deadlines.ts";
import type { Member } from "../model/member.ts";
import { noteReturn } from "./refused-runs.ts";

/** Holds a sensor's current tuple, so that its next reading can replace it. */
export interface SensorSlot {
  current: Stored | undefined;
}

interface Item extends Stored {
  readonly slot?: SensorSlot | undefined;
  /** When it is gone, on this runtime's clock. */
  readonly expires?: number;
}

class NewItem implements Item {
  declare readonly tuple: Tuple;
  declare age: number;
  declare readonly returns: number;
  declare readonly slot: SensorSlot | undefined;
  declare readonly transient: boolean;
  declare readonly expires?: number;

  constructor(tuple: Tuple, age: number, returns: number, slot: SensorSlot | undefined, expires: number | undefined) {
    this.tuple = tuple;
    this.age = age;
    this.returns = returns;
    this.slot = slot;
    // A store has no place for a deadline, so a tuple that expires is not saved.
    this.transient = slot !== undefined || expires !== undefined;
    if (expires !== undefined) this.expires = expires;
  }
}

/** The sensor whose reading a tuple is, if any. */
export const sensorOf = ({ slot }: Item): SensorSlot | undefined => slot;

/** Whether the tuple is a sensor's reading that a later one replaced while it was hidden. */
const isSuperseded = (item: Item): boolean => item.slot !== undefined && item.slot.current !== item;

export const hasExpired = ({ core }: Member, { expires }: Item): boolean =>
  expires !== undefined && expires <= core.clock.now();

/** Whether a tuple that was hidden must not be shown again. */
export const isObsolete = (member: Member, item: Item): boolean => isSuperseded(item) || hasExpired(member, item);

/** Only a tuple that readers can see has a deadline. One that is hidden is looked at when it comes back. */
function list(member: Member, item: Item): void {
  const { core } = member;
  core.holdings.add(member, item);
  if (item.expires === undefined || member.state === "gone") return;
  core.expiries ??= new Deadlines(core.clock, (expired, holder) => discard(holder, expired));
  core.expiries.add(item, member, item.expires);
}

export function unlist({ core }: Member, item: Item): void {
  core.holdings.remove(item);
  if (item.expires !== undefined) core.expiries?.remove(item);
}

export function track(member: Member, item: Stored, present: boolean): void {
  member.core.tracer?.movedTuple(member, item.tuple, present);
  if (present) list(member, item);
  else unlist(member, item);
  if (member.trackers !== undefined) for (const tracker of member.trackers) tracker.track(member, item, present);
}

export function insert(
  member: Member,
  tuple: Tuple,
  returns: number,
  slot: SensorSlot | undefined,
  expires?: number,
): Stored {
  const item = new NewItem(tuple, member.core.nextAge(), returns, slot, expires);
  member.ownRepository().add(item);
  track(member, item, true);
  if (slot !== undefined) slot.current = item;
  return item;
}

/**
 * Makes a stored tuple the youngest, as if an equal one had replaced it. False if anything might tell the difference.
 * Most readings repeat the last, and in a large swarm each new item would outlive the engine's young generation.
 */
export function renew(member: Member, item: Stored): boolean {
  const { core } = member;
  if (core.peers !== undefined || core.tracer !== undefined || !core.holdings.idle || member.trackers !== undefined)
    return false;
  if (!(item instanceof NewItem) || item.returns > 0 || !holdsUnindexed(member.repository, item)) return false;
  item.age = core.nextAge();
  return true;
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

/** Returns a tuple that was taken out to its old place. False if it is obsolete, and so is gone. */
export function putBack(member: Member, item: Stored): boolean {
  if (isObsolete(member, item)) {
    member.repository.commit(item);
    return false;
  }
  member.repository.release(item);
  noteReturn(member, item);
  track(member, item, true);
  return true;
}

/** Stores a tuple that was taken out again, as the youngest. Undefined if it is obsolete. */
export function putBehind(member: Member, item: Item): Stored | undefined {
  member.repository.commit(item);
  return isObsolete(member, item) ? undefined : insert(member, item.tuple, item.returns + 1, item.slot, item.expires);
}

/** Keeps a tuple from other readers. Unlike `takeOut`, it leaves the attributes that follow the tuple as they are. */
export function hide(member: Member, item: Stored): void {
  member.repository.reserve(item);
  unlist(member, item);
}

/** Ends `hide`. The caller must discard a tuple that has become obsolete meanwhile, unless it takes it out. */
export function reveal(holder: Member, item: Stored): void {
  const member = holder.current;
  member.repository.release(item);
  noteReturn(member, item);
  if (member === holder) list(member, item);
  else track(member, item, true);
}

/** Whether a tuple is still there, and not hidden. A repository can be asked that only by reserving the tuple. */
export function isAvailable({ repository }: Member, item: Stored): boolean {
  if (!repository.reserve(item)) return false;
  repository.release(item);
  return true;
}
