import { type Effect, type OutgoingRead, type Party, prepare, Refusal, type RuntimeCore } from "#agents";
import { LOOSE_LIMITS, ProtocolError } from "#base";
import { decodeTuple, fits, hasChecks, type Tuple } from "#knowledge";
import type { Claims } from "../claims.ts";
import type { AnswerOf } from "../messages.ts";
import { decodeParty } from "../wire.ts";
import type { Peer } from "./peer.ts";

/** One tuple of a peer's offer. */
export interface Offered {
  /** Its place in the offer. */
  readonly index: number;
  readonly holder: Party;
  /** Names the holder among all components of the ensemble. `holder` itself is made anew for each offer. */
  readonly holderKey: string;
  readonly tuple: Tuple;
  readonly claims: Claims;
}

export function decodeOffer(core: RuntimeCore, peer: Peer, offer: AnswerOf<"offer">): Offered[] {
  const holders = offer.holders.map(({ address, party }) => ({
    holder: decodeParty(core, party),
    holderKey: `${peer.id} ${address}`,
  }));
  return offer.items.map((item, index) => {
    const from = holders[item.holder];
    if (from === undefined) throw new ProtocolError("an offer is faulty: it names no holder");
    try {
      const { holder, holderKey } = from;
      return { index, holder, holderKey, tuple: decodeTuple(item.tuple, LOOSE_LIMITS), claims: peer.claims };
    } catch (error) {
      throw new ProtocolError(`an offer is faulty: ${error}`);
    }
  });
}

/** Nothing tells a read that a holder elsewhere has left, so past this many it forgets where it has reported. */
const MOST_REPORTED = 4096;

/** Prepares the subject's side of reads from other runtimes, for one waiting action. */
export class OfferScreen {
  readonly #read: OutgoingRead;
  /** The holders at which a refusal has been reported. */
  #reported: Set<string> | undefined;

  constructor(read: OutgoingRead) {
    this.#read = read;
  }

  /**
   * False if no change of the subject could make the offer good. The holder has matched all of the template but the
   * checks of its holes, though with a credential its word is not taken for that.
   */
  fits({ tuple, holder, claims }: Offered): boolean {
    const { pattern } = this.#read;
    if (claims.checked) return claims.objectionTo(holder) === undefined && fits(pattern, tuple);
    return !hasChecks(pattern) || fits(pattern, tuple);
  }

  /** Undefined if the tuple does not fit, or if the subject's policy refuses. A change of the subject then wakes the read. */
  prepare(item: Offered): Effect | undefined {
    const { holder, holderKey, tuple, claims } = item;
    const read = this.#read;
    const { subject } = read;
    if (!this.fits(item) || !claims.confirms(subject, read.target, holder)) return undefined;
    const effect = prepare(read.action, tuple, subject, holder);
    if (!(effect instanceof Refusal)) return effect;
    subject.core.room.retryOnChange(read, subject);
    this.#reported ??= new Set();
    if (!this.#reported.has(holderKey)) effect.report(read.pattern);
    if (this.#reported.size === MOST_REPORTED) this.#reported.clear();
    this.#reported.add(holderKey);
    return undefined;
  }

  permitted(items: readonly Offered[]): Offered[] {
    return items.filter((item) => this.prepare(item) !== undefined);
  }
}
