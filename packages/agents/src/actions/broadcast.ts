import { type Predicate, packedSize, parsePredicate, snapshotTuple } from "#knowledge";
import type { Radio } from "#world";
import { acceptCopy, Batch, releaseCopy } from "../effects/index.ts";
import type { Broadcast } from "../model/broadcast.ts";
import type { Member } from "../model/member.ts";
import type { Party } from "../model/party.ts";
import type { Target } from "../model/waiter.ts";
import type { BroadcastOptions } from "./options.ts";
import { hasPutBarrier } from "./put-barrier.ts";
import { select, toTarget } from "./target.ts";
import { toTiming } from "./timing.ts";

let everyone: Predicate | undefined;

/** Checks a user's broadcast at the border. */
export function toBroadcast(sender: Member, input: unknown, { to, ttl }: BroadcastOptions): Broadcast {
  const { limits, clock } = sender.core;
  const tuple = snapshotTuple(input, "tuple", limits);
  return { sender, tuple, target: toTarget(to, "to"), expires: toTiming(clock, { ttl })?.expires };
}

/** The members of this runtime that a broadcast is for, in the order in which they joined. */
export function audienceOf(sender: Party, target: Target | undefined): Member[] {
  everyone ??= parsePredicate("true");
  const selected = select(sender, target ?? everyone);
  return typeof target === "string" ? selected.filter((member) => member !== sender) : selected;
}

function arriveLate(broadcast: Broadcast, receiver: Member, { traffic }: Radio): void {
  const { clock } = receiver.core;
  if (!receiver.visible || clock.now() >= (broadcast.expires ?? Infinity)) traffic.dropped++;
  else if (acceptCopy(broadcast, receiver)) traffic.delivered++;
}

/** Gives each receiver its copy, at once or as a simulation's radio decides. Call it within a step. */
export function deliverBroadcast(broadcast: Broadcast, receivers: readonly Member[]): void {
  const { sender, tuple } = broadcast;
  const { core } = sender;
  const { radio } = core.environment;
  const batch = new Batch(receivers.length > 1 ? core : undefined);
  for (const receiver of receivers) {
    const delay = radio?.drawBroadcastDelay?.() ?? 0;
    if (radio?.loses(sender, receiver, delay)) releaseCopy(broadcast, receiver);
    else if (radio !== undefined && delay > 0) {
      if (releaseCopy(broadcast, receiver))
        core.clock.at(core.clock.now() + delay, () => arriveLate(broadcast, receiver, radio));
    } else if (batch.put(tuple, sender, receiver, broadcast) && radio) radio.traffic.delivered++;
  }
}

/** Sends a member's broadcast, here and to other runtimes. Call it within a step. */
export function sendBroadcast(broadcast: Broadcast): void {
  const { sender, tuple, target } = broadcast;
  const { core } = sender;
  const { radio } = core.environment;
  // A barrier needs quiet channels, and a broadcast cannot wait for it to be lifted.
  if (hasPutBarrier(sender)) radio?.withhold();
  else if (radio === undefined || radio.transmit(sender, packedSize(tuple), core.clock.now())) {
    deliverBroadcast(broadcast, audienceOf(sender, target));
    core.broadcastPeers?.send(broadcast);
  }
}
