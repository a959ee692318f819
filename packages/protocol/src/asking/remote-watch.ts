import { type Effect, isNamedHere, type OutgoingRead, type RemoteWatch, type Target } from "#agents";
import { type Answer, expected } from "../messages.ts";
import type { WantRequest } from "./ask.ts";
import { wantOf } from "./asks.ts";
import { decodeOffer, type Offered, OfferScreen } from "./offered.ts";
import type { Exchange, Peer, PeerList, PeerListener } from "./peer.ts";

interface Watcher {
  readonly read: OutgoingRead;
  readonly want: WantRequest;
  /** Whether this side may turn an arrival down, so that the holder must wait to hear whether it was used. */
  mayDecline(): boolean;
  /** Hands an arrival to the subscriber, and says whether it did. */
  deliver(item: Offered): boolean;
}

/** A `watch` at one peer. */
class WatchExchange implements Exchange {
  readonly #peer: Peer;
  readonly #watcher: Watcher;
  readonly #op: number;
  /** The subject's revision that the peer knows. */
  #revision = 0;
  /** Whether the peer has been asked to wait for a confirmation of each arrival. */
  #confirms = false;

  constructor(peer: Peer, watcher: Watcher) {
    this.#peer = peer;
    this.#watcher = watcher;
    this.#op = peer.open(this);
    this.resume();
  }

  get open(): boolean {
    return this.#peer.exchanges.has(this.#op);
  }

  refresh(): void {
    const changed = this.#revision !== this.#watcher.read.subject.revision;
    if (changed || (!this.#confirms && this.#watcher.mayDecline())) this.#send({ type: "update" });
  }

  cancel(): void {
    if (this.#peer.exchanges.delete(this.#op)) this.#peer.send({ type: "cancel", op: this.#op });
  }

  receive(answer: Answer): void {
    const { read } = this.#watcher;
    if (answer.type === "error") {
      this.#peer.exchanges.delete(this.#op);
      read.pending.cancel(this.#peer.errorFrom(answer));
    } else if (answer.type !== "withheld") {
      const offer = expected("offer", answer);
      const used = decodeOffer(read.subject.core, this.#peer, offer).filter((item) => this.#watcher.deliver(item));
      if (offer.confirm) this.#peer.send({ type: "accept", op: this.#op, pick: used.map(({ index }) => index) });
    }
    read.wake();
  }

  resume(): void {
    this.#send(this.#watcher.want);
  }

  lose(): void {
    this.#watcher.read.wake();
  }

  #send(request: WantRequest | { readonly type: "update" }): void {
    const { subject } = this.#watcher.read;
    this.#revision = subject.revision;
    this.#confirms ||= this.#watcher.mayDecline();
    this.#peer.send({ ...request, op: this.#op, confirm: this.#confirms || undefined }, subject);
  }
}

/** A `watch` at all peers, those that join later too. */
export class WatchAtPeers implements RemoteWatch, PeerListener, Watcher {
  readonly readsEveryAttribute = true;
  readonly read: OutgoingRead;
  readonly want: WantRequest;
  readonly #list: PeerList;
  readonly #screen: OfferScreen;
  readonly #arrived: (effect: Effect) => void;
  readonly #exchanges = new Set<WatchExchange>();

  constructor(list: PeerList, read: OutgoingRead, target: Target, arrived: (effect: Effect) => void) {
    this.read = read;
    this.want = { ...wantOf(read, target), mode: "watch" };
    this.#list = list;
    this.#screen = new OfferScreen(read);
    this.#arrived = arrived;
    for (const peer of list.peers.values()) this.peerJoined(peer);
    list.waitingActions.add(this);
  }

  mayDecline(): boolean {
    const { subject, target } = this.read;
    return subject.policy !== undefined || (typeof target === "string" && subject.core.names.count(target) > 0);
  }

  /** A namesake in this runtime takes precedence over those elsewhere. */
  deliver(item: Offered): boolean {
    const effect = isNamedHere(this.read.subject, this.read.target) ? undefined : this.#screen.prepare(item);
    if (effect !== undefined) this.#arrived(effect);
    return effect !== undefined;
  }

  peerJoined(peer: Peer): void {
    this.#exchanges.add(new WatchExchange(peer, this));
  }

  refresh(): void {
    for (const exchange of this.#exchanges) {
      if (exchange.open) exchange.refresh();
      else this.#exchanges.delete(exchange);
    }
  }

  stop(): void {
    this.#list.waitingActions.delete(this);
    for (const exchange of this.#exchanges) exchange.cancel();
  }
}
