import type { Cancel } from "#base";
import type { Tuple } from "#knowledge";
import { expose } from "#knowledge";
import { mayHave } from "../../actions/authorise.ts";
import { moveOn } from "../../actions/move-on.ts";
import { PATIENCE } from "../../actions/pending.ts";
import type { Read } from "../../actions/read.ts";
import type { Target } from "../../ensemble/waiter.ts";
import type { Network, Standing } from "../network.ts";
import { encodePattern, encodeTarget } from "../wire.ts";
import { Ask, type Offered, type Want } from "./ask.ts";
import type { Peer } from "./peer.ts";

export type Terms = Pick<Want, "mode" | "lease" | "tell">;

/** A read's dealings with all peers. It asks each once, and settles on one outcome. */
export class RemoteRead implements Standing {
  readonly #network: Network;
  readonly #read: Read;
  readonly #want: Want;
  readonly #asks = new Set<Ask>();
  /** Runs while an accept is young enough to keep other offers waiting. */
  #cancelClaim: Cancel | undefined;
  #claimedAt = -Infinity;

  constructor(network: Network, read: Read, target: Target, terms: Terms) {
    this.#network = network;
    this.#read = read;
    this.#want = {
      type: "want",
      action: read.action,
      template: encodePattern(read.pattern),
      ...encodeTarget(target),
      ...terms,
    };
    for (const peer of network.peers.values()) this.peerJoined(peer);
    if (terms.mode !== "all") network.standing.add(this);
  }

  /** Whether a peer may still turn out to have a tuple now. Once a name is found, the silent get only a moment. */
  undecided(namedHere: boolean): boolean {
    const asks = [...this.#asks];
    if (asks.some(({ state }) => state === "accepting")) return true;
    if (!asks.some((ask) => ask.undecided && ask.state !== "granted")) return false;
    return !(namedHere || asks.some((ask) => ask.named)) || this.#read.pending.patient();
  }

  get withheld(): boolean {
    return this.#want.mode === "watch" || [...this.#asks].some((ask) => ask.withheld);
  }

  peerJoined(peer: Peer): void {
    this.#asks.add(new Ask(peer, this.#read, this.#want));
  }

  refresh(): void {
    for (const ask of this.#asks) {
      if (ask.state === "over" && this.#want.mode !== "all") this.#asks.delete(ask);
      ask.refresh();
    }
  }

  /** Gives the read a tuple that has been granted, if there is one. */
  collect(): boolean {
    for (const ask of this.#asks) {
      if (ask.state !== "granted") continue;
      this.#asks.delete(ask);
      // The subject's policy may have moved on since the accept.
      const [item] = this.#permitted(ask.items);
      if (item !== undefined) {
        this.#read.receive(item, ask);
        return true;
      }
      ask.abandon();
      if (!ask.peer.ended) this.peerJoined(ask.peer);
    }
    return false;
  }

  /** Accepts one offer at a time, since every other grant would have to go back. */
  acceptOne(): boolean {
    for (const ask of this.#asks) {
      if (ask.state !== "offered" || this.#claimed()) continue;
      ask.accept(this.#permitted(ask.items));
      this.#claimedAt = this.#read.subject.ensemble.clock.now();
      if (this.collect()) return true;
    }
    this.refresh();
    return false;
  }

  /**
   * For a read of all matches: accepts every offer, or for a name only the first. True once nothing is outstanding.
   * A grant hides its tuples until the end, so none is asked for while some peer has yet to answer; an offer lapses.
   */
  gather(namedHere: boolean): boolean {
    if (this.#want.name === undefined && [...this.#asks].some(({ state }) => state === "asked")) return false;
    for (const ask of this.#asks) {
      if (ask.state !== "offered") continue;
      ask.accept(this.#permitted(ask.items));
      if (this.#want.name === undefined || ask.items.length === 0) continue;
      for (const other of this.#asks) if (other !== ask && this.#asks.delete(other)) other.abandon();
    }
    return !this.undecided(namedHere);
  }

  /** Keeps what has been gathered, as far as the subject's policy still allows. */
  harvest(): Tuple[] {
    const { action, subject } = this.#read;
    const tuples: Tuple[] = [];
    for (const ask of this.#asks) {
      if (ask.state !== "granted") continue;
      const back: Offered[] = [];
      for (const item of ask.items) {
        if (this.#permitted([item]).length === 0) back.push(item);
        else {
          moveOn(action, item.tuple, subject, item.holder);
          tuples.push(expose(item.tuple));
        }
      }
      ask.release(back);
    }
    return tuples;
  }

  stop(): void {
    this.#network.standing.delete(this);
    this.#cancelClaim?.();
    for (const ask of this.#asks) ask.abandon();
  }

  #permitted(items: readonly Offered[]): Offered[] {
    return items.filter(({ holder, tuple }) => mayHave(this.#read, holder, tuple));
  }

  /** An accept that goes unanswered, as in a partition, holds up the other offers only for a moment. */
  #claimed(): boolean {
    const { ensemble } = this.#read.subject;
    const until = this.#claimedAt + PATIENCE;
    if (ensemble.clock.now() >= until || ![...this.#asks].some(({ state }) => state === "accepting")) return false;
    this.#cancelClaim?.();
    this.#cancelClaim = ensemble.clock.at(until, () => {
      this.#read.wake();
      ensemble.settle();
    });
    return true;
  }
}
