import type { Credential } from "#trust";
import type { Identity } from "./contact.ts";
import type { EnvelopeOf } from "./envelopes.ts";
import { Introductions, type Outcome } from "./introductions.ts";
import type { Proof, Tunnel } from "./tunnel.ts";

/** Both sides may begin at once, and frames may still be on their way through an older one. */
const MOST_FOR_A_PEER = 4;
/** An unfinished handshake is given up after this long, and the next is begun afresh. */
const PATIENCE = 10_000;
/** The way of a handshake that goes by the routes, and not over one link. */
export const ROUTED = 0;

export type ProvedTunnel = Proof & { readonly tunnel: Tunnel };

/**
 * A runtime's tunnels to its peers, end to end. Sessions run through them unchanged, so they outlive a tunnel as they
 * outlive a connection. All tunnels to one peer have credentials with one name and the same rights.
 */
export class Tunnels {
  readonly #identity: Identity;
  readonly #introductions: Introductions;
  /** Frames leave through the last of each list. */
  readonly #byPeer = new Map<string, ProvedTunnel[]>();

  constructor(identity: Identity) {
    this.#identity = identity;
    this.#introductions = new Introductions(identity);
  }

  /** What a peer has proved last. */
  proofOf(peer: string): Proof | undefined {
    return this.#byPeer.get(peer)?.at(-1);
  }

  /** The envelope of a frame. With no tunnel to the peer, the frame is lost, and a handshake may go in its place. */
  wrap(peer: string, frame: string, way: number): string | undefined {
    return this.#byPeer.get(peer)?.at(-1)?.tunnel.seal(frame) ?? this.begin(peer, way);
  }

  begin(peer: string, way: number): string | undefined {
    return this.#introductions.begin(peer, way);
  }

  find({ from, tunnel: id }: EnvelopeOf<"shake" | "sealed">): ProvedTunnel | undefined {
    return this.#byPeer.get(from)?.findLast(({ tunnel }) => tunnel.id === id);
  }

  /** The answer to a frame through a tunnel that is not there: the handshake's missing word, or a new one. */
  repair({ from, tunnel }: EnvelopeOf<"sealed">, way: number): string | undefined {
    return this.#introductions.lastWord(from, tunnel) ?? this.begin(from, way);
  }

  receive(shake: EnvelopeOf<"shake">): Outcome {
    const known = this.find(shake);
    if (known === undefined) return this.#introductions.receive(shake);
    return { reply: shake.step === 2 ? known.tunnel.unconfirmed : undefined };
  }

  add(proved: ProvedTunnel): void {
    const { peer } = proved.tunnel;
    this.#byPeer.set(peer, [...(this.#byPeer.get(peer) ?? []), proved].slice(-MOST_FOR_A_PEER));
  }

  remove({ tunnel }: ProvedTunnel): void {
    this.#keep(tunnel.peer, (each) => each.tunnel !== tunnel);
  }

  forget(peer: string): void {
    this.#byPeer.delete(peer);
  }

  /** Drops the tunnels whose credentials are no longer accepted, and gives the peers that have yet to see this runtime's. */
  review(isAccepted: (credential: Credential) => boolean): string[] {
    const { trust, clock } = this.#identity;
    this.#introductions.forgetBefore(clock.now() - PATIENCE);
    for (const peer of this.#byPeer.keys()) this.#keep(peer, ({ credential }) => isAccepted(credential));
    const isStale = (all: ProvedTunnel[]): boolean => all.at(-1)?.tunnel.shown.serial !== trust.credential?.serial;
    return [...this.#byPeer].flatMap(([peer, all]) => (isStale(all) ? [peer] : []));
  }

  #keep(peer: string, test: (proved: ProvedTunnel) => boolean): void {
    const kept = this.#byPeer.get(peer)?.filter(test) ?? [];
    if (kept.length === 0) this.#byPeer.delete(peer);
    else this.#byPeer.set(peer, kept);
  }
}
