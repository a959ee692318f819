// A copy of a broadcast that is delayed, lost or bound for another runtime is never answered. So its two ends are judged
// and charged apart, each for good.

import type { Broadcast } from "../model/broadcast.ts";
import type { Member } from "../model/member.ts";
import type { Party } from "../model/party.ts";
import { storeTuple } from "./arrival.ts";
import { chargeOne } from "./charges.ts";
import { allows } from "./judge.ts";
import { recordReserved } from "./record.ts";
import { Refusal } from "./refusal.ts";

function passEnd(judge: Party, { tuple, sender }: Broadcast, receiver: Party): boolean {
  const allowed = allows(judge, "put", tuple, sender, receiver);
  if (allowed) chargeOne(judge, "put", tuple, sender, receiver);
  else new Refusal(judge, "put", tuple, sender, receiver).report();
  return allowed;
}

/** Judges and charges the sender's end of one copy. A refusal is reported, and gives false. */
export function releaseCopy(broadcast: Broadcast, receiver: Party): boolean {
  return passEnd(broadcast.sender, broadcast, receiver);
}

/** Judges and commits the receiver's end of a copy that was released. A refusal is reported, and gives false. */
export function acceptCopy(broadcast: Broadcast, receiver: Member): boolean {
  if (!passEnd(receiver, broadcast, receiver)) return false;
  const { tuple, sender } = broadcast;
  recordReserved(undefined, "put", tuple, sender, receiver);
  storeTuple(receiver, tuple, broadcast);
  return true;
}
