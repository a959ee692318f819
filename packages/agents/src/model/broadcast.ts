import type { Timing, Tuple } from "#knowledge";
import type { Member } from "./member.ts";
import type { Party } from "./party.ts";
import type { Target } from "./waiter.ts";

/** One call of `broadcast`, in this runtime or another. */
export interface Broadcast extends Timing {
  readonly sender: Party;
  readonly tuple: Tuple;
  /** Undefined is all in reach. */
  readonly target: Target | undefined;
  /** When the tuple is gone, on this runtime's clock. Undefined is never. */
  readonly expires: number | undefined;
}

/** All that broadcasts know of other runtimes. The package `neighbours` implements it. */
export interface BroadcastPeers {
  /** Sends to the runtimes in which someone may be in the sender's reach. */
  send(broadcast: Broadcast): void;
  /** The member has joined or left, or its `position` attribute has changed. */
  placeChanged(member: Member): void;
  /** Withdraws what it has open at the peers, which the runtime's close would otherwise wait for. */
  close(): void;
}
