import type { Waiter } from "#agents";

/** Lets a waiter whose subject is in another runtime hear of the members that come into that subject's reach. */
export function enterFromPeer(waiter: Waiter): void {
  const { subject } = waiter;
  const { room, reach } = subject.core;
  const inReach = subject.waitsForOthers;
  room.enter(waiter);
  if (!inReach) reach.add(subject);
}

export function leaveFromPeer(waiter: Waiter): void {
  const { subject } = waiter;
  const { room, reach } = subject.core;
  room.leave(waiter);
  if (!subject.waitsForOthers) reach.remove(subject);
}
