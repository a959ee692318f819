import type { Party, Target } from "#agents";
import { type Answer, expected } from "../messages.ts";
import { decodeParty } from "../wire.ts";
import type { Peer } from "./peer.ts";

/** A component that a peer has found. */
export interface Holder {
  readonly address: string;
  readonly party: Party;
}

/** The components in the answer to a `find`, but for those that the peer's credential belies. */
export function holdersIn(answer: Answer, { claims }: Peer, subject: Party, target: Target): Holder[] {
  return expected("found", answer)
    .holders.map(({ address, party }) => ({ address, party: decodeParty(subject.core, party) }))
    .filter(({ party }) => claims.confirms(subject, target, party));
}
