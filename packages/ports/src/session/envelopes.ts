// The frames of runtimes with credentials. All that they show to a hub is who sends to whom.

import { checker, type Infer, schema as s } from "#base";
import { LEAST_FRAME } from "../port.ts";
import { ANNOUNCE, parseVersioned, relayed, SEALED_VERSION } from "./frames.ts";

/** A handshake with the longest certificate fits in this many bytes. */
export const LEAST_SEALED_FRAME = 4096;
/** What an envelope takes besides the base64 of its frame. */
const OVERHEAD = 320;

const ENVELOPE = s.tagged("kind", {
  announce: ANNOUNCE,
  shake: { ...relayed, tunnel: s.token, step: s.oneOf(1, 2, 3), body: s.text },
  sealed: { ...relayed, tunnel: s.token, n: s.count, body: s.text },
  refuse: { reason: s.text },
});

export type Envelope = Infer<typeof ENVELOPE>;
export type EnvelopeOf<Kind extends Envelope["kind"]> = Extract<Envelope, { kind: Kind }>;

const check = checker(ENVELOPE, "frame");

/** Checks an envelope at the border. */
export function parseEnvelope(text: string): Envelope {
  return check(parseVersioned(text, SEALED_VERSION));
}

export function formatEnvelope(envelope: Envelope): string {
  return JSON.stringify({ v: SEALED_VERSION, ...envelope });
}

/** The longest frame whose envelope has at most so many bytes. */
export function roomInEnvelope(bytes: number): number {
  return Math.max(LEAST_FRAME, Math.floor(0.75 * (bytes - OVERHEAD)));
}
