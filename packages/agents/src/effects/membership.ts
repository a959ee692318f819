import type { Member } from "../model/member.ts";
import { postpone } from "./arrival.ts";
import { discard, drop, hasExpired, track, unlist } from "./repository.ts";

function emitChange({ core, id }: Member, change: "joined" | "left"): void {
  if (core.events.observed) core.emit({ type: "component", time: core.clock.now(), component: id, change });
}

/** Lets a new member's attributes and deadlines follow the tuples that its repository had before. */
export function adoptTuples(member: Member): void {
  for (const item of member.repository.all()) {
    member.core.passAge(item.age);
    if (hasExpired(member, item) && member.repository.reserve(item)) drop(member, item);
    else if (item.shows === undefined) track(member, item, true);
    else postpone(member, item);
  }
}

/** Releases the delayed tuples of a member that has left, so that the next user of its repository finds them. */
export function releaseDelayed(member: Member): void {
  for (const item of member.delayed ?? []) member.repository.release(item);
  member.delayed = undefined;
}

/** Removes a member's readings, which must not pass to its successor. */
export function dropReadings(member: Member): void {
  for (const item of member.repository.all()) if (item.transient) discard(member, item);
}

/** Lets the other components see a member that has been built whole. */
export function enter(member: Member): void {
  const { core } = member;
  core.tracer?.reshaped(core);
  member.state = "active";
  core.index.add(member);
  core.names.add(member.id, member);
  core.reach.add(member);
  for (const item of member.repository.all()) core.holdings.add(member, item);
  emitChange(member, "joined");
  core.room.joined(member);
  core.peers?.memberJoined(member);
  core.broadcastPeers?.placeChanged(member);
}

export function leave(member: Member): void {
  if (member.state === "gone") return;
  const { core } = member;
  core.tracer?.reshaped(core);
  member.state = "gone";
  core.index.remove(member);
  core.names.remove(member.id, member);
  core.reach.remove(member);
  core.room.left(member);
  core.epoch++;
  for (const item of member.repository.all()) unlist(member, item);
  for (const item of member.delayed ?? []) core.deadlines.remove(item);
  core.peers?.memberLeft(member);
  core.broadcastPeers?.placeChanged(member);
  emitChange(member, "left");
}
