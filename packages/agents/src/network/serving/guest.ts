import type { Party } from "../../ensemble/party.ts";
import type { Waiter } from "../../ensemble/waiter.ts";

/** Something that a peer has open here. */
export interface Open {
  /** The peer has cancelled it, or is gone for that reason. */
  cancel(reason?: string): void;
  /** The subject's attributes have changed. */
  update?(subject: Party): void;
}

/** Lets a waiter from another runtime hear of whoever comes into its subject's reach. */
export function seat(waiter: Waiter): void {
  const { subject } = waiter;
  const { room, reach } = subject.ensemble;
  const seated = subject.attentive;
  room.enter(waiter);
  if (!seated) reach.add(subject);
}

export function unseat(waiter: Waiter): void {
  const { subject } = waiter;
  const { room, reach } = subject.ensemble;
  room.leave(waiter);
  if (!subject.attentive) reach.remove(subject);
}
