// A tuple's `ttl` and `delay` on their way between two clocks that need not agree.

import type { Timing } from "#knowledge";
import type { Session } from "#ports";
import type { WireTimes } from "./messages.ts";

export function encodeTiming({ shows, expires }: Timing, { peerTime = 0 }: Session, now: number): WireTimes {
  const left = (time: number | undefined): number | undefined => (time === undefined ? undefined : time - now);
  return { sent: peerTime, ttl: left(expires), delay: left(shows) };
}

/**
 * The message was made between `sent` and a round trip later. The `ttl` counts from the earliest of those times and the
 * `delay` from the latest, so that a tuple is seen neither too late nor too soon.
 */
export function decodeTiming({ sent, ttl, delay }: WireTimes, session: Session | undefined, now: number): Timing {
  const shows = delay === undefined ? now : Math.min(now, sent + (session?.roundTrip ?? 0)) + delay;
  const expires = ttl === undefined ? Infinity : Math.min(now, sent) + ttl;
  return { shows: shows > now ? shows : undefined, expires: expires < Infinity ? Math.max(expires, 0) : undefined };
}
