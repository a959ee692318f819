import { type Broadcast, releaseCopy } from "#agents";
import { shortestText } from "#knowledge";
import { decodeParty, encodeParty, encodeTuple, type Network, type Peer } from "#protocol";
import { type Addressing, type Audience, BROADCAST, FIND } from "./messages.ts";
import { PeerPlaces } from "./peer-places.ts";

/** A question or its answer has been lost if this many milliseconds pass. */
const LOST_AFTER = 10_000;

/** A broadcast whose receivers in one peer have yet to be judged, by the sender's policy or by the peer's credential. */
interface Question {
  readonly broadcast: Broadcast;
  /** As it was at the call. */
  readonly addressing: Addressing;
  readonly peer: Peer;
  readonly askedAt: number;
}

function addressingOf({ sender, target }: Broadcast): Addressing {
  const subject = encodeParty(sender);
  return typeof target === "string" ? { subject, name: target } : { subject, where: target && shortestText(target) };
}

/** Sends a runtime's broadcasts to its peers. It says nothing to any of them before the first. */
export class BroadcastSender {
  readonly #network: Network;
  readonly #places = new WeakMap<Peer, PeerPlaces>();
  /** By their ids, oldest first. */
  readonly #questions = new Map<number, Question>();
  #asked = 0;

  constructor(network: Network) {
    this.#network = network;
  }

  send(broadcast: Broadcast): void {
    const { sender, target } = broadcast;
    const peers = [...this.#network.peers.values()].filter(
      (peer) => peer.claims.mayHost(target) && this.#placesOf(peer).mayHear(sender),
    );
    if (peers.length === 0) return;
    const addressing = addressingOf(broadcast);
    let copy: string | undefined;
    for (const peer of peers) {
      if (sender.policy !== undefined || (target !== undefined && peer.claims.limited))
        this.#ask(peer, broadcast, addressing);
      else {
        copy ??= this.#encode(broadcast, addressing);
        peer.sendDatagram(copy);
      }
    }
  }

  /** A peer has said who would get a broadcast. */
  answered({ id, receivers }: Audience, peer: Peer): void {
    const question = this.#questions.get(id);
    if (question?.peer !== peer) return;
    this.#questions.delete(id);
    const { broadcast, addressing } = question;
    const permitted = receivers.filter(({ party }) => {
      const receiver = decodeParty(this.#network.core, party);
      return peer.claims.confirms(broadcast.sender, broadcast.target, receiver) && releaseCopy(broadcast, receiver);
    });
    const at = permitted.map(({ address }) => address);
    if (at.length > 0) peer.sendDatagram(this.#encode(broadcast, addressing, at));
  }

  close(): void {
    for (const peer of this.#network.peers.values()) this.#places.get(peer)?.cancel();
  }

  #ask(peer: Peer, broadcast: Broadcast, addressing: Addressing): void {
    const { clock, limits } = this.#network.core;
    const now = clock.now();
    for (const [id, { askedAt }] of this.#questions) {
      if (now < askedAt + LOST_AFTER) break;
      this.#questions.delete(id);
    }
    const id = ++this.#asked;
    if (this.#questions.size < limits.openActions && peer.sendDatagram(FIND.encode({ id, ...addressing })))
      this.#questions.set(id, { broadcast, addressing, peer, askedAt: now });
  }

  #encode({ tuple, expires }: Broadcast, addressing: Addressing, at?: readonly number[]): string {
    const ttl = expires === undefined ? undefined : expires - this.#network.core.clock.now();
    return BROADCAST.encode({ ...addressing, tuple: encodeTuple(tuple), ttl, at });
  }

  /** A peer that has restarted is asked anew, since it may now be of another release. */
  #placesOf(peer: Peer): PeerPlaces {
    const known = this.#places.get(peer);
    if (known?.life === peer.life) return known;
    known?.cancel();
    const places = new PeerPlaces(this.#network, peer);
    this.#places.set(peer, places);
    return places;
  }
}
