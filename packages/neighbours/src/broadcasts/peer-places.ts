import type { Party } from "#agents";
import type { Cancel } from "#base";
import type { Network, Peer } from "#protocol";
import { type Report, WHEREABOUTS } from "./messages.ts";
import { ANYWHERE, hasCellNear, nodePlace } from "./places.ts";

/**
 * What is known of a peer. It is `unknown` until its first report, and for good if it has too many places to keep. It
 * is `deaf` once it has failed the call, as a runtime does that knows no broadcasts.
 */
type Knowledge =
  { readonly state: "unknown" | "deaf" } | ({ readonly state: "known" } & Pick<Report, "side" | "linked">);

/** Where the components of one life of a peer are, as far as it has told. */
export class PeerPlaces {
  readonly life: string;
  readonly cancel: Cancel;
  readonly #mostPlaces: number;
  readonly #places = new Set<string>();
  #knowledge: Knowledge = { state: "unknown" };

  constructor({ calls, core }: Network, peer: Peer) {
    this.life = peer.life;
    this.#mostPlaces = core.limits.openActions;
    this.cancel = calls.openStream(
      peer,
      WHEREABOUTS,
      {},
      {
        started: () => this.#forget("unknown"),
        received: (report) => this.#hear(report),
        ended: () => this.#forget("deaf"),
      },
    );
  }

  /** False only if nobody there can be in the sender's reach. */
  mayHear({ id, position }: Party): boolean {
    const knowledge = this.#knowledge;
    if (knowledge.state !== "known") return knowledge.state === "unknown";
    const places = this.#places;
    if (places.size === 0 || (knowledge.linked && !places.has(nodePlace(id)))) return false;
    if (position === undefined || knowledge.side === undefined || places.has(ANYWHERE)) return true;
    return hasCellNear(places, position, knowledge.side);
  }

  #hear({ side, linked, gained, lost }: Report): void {
    for (const place of lost) this.#places.delete(place);
    for (const place of gained) this.#places.add(place);
    this.#knowledge = { state: "known", side, linked };
    if (this.#places.size <= this.#mostPlaces) return;
    this.cancel();
    this.#forget("unknown");
  }

  #forget(state: "unknown" | "deaf"): void {
    this.#knowledge = { state };
    this.#places.clear();
  }
}
