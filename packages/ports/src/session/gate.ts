import { ProtocolError } from "#base";
import type { Link } from "../port.ts";
import type { Contact, Identity } from "./contact.ts";
import type { EnvelopeOf } from "./envelopes.ts";
import { type FrameOf, parseFrame } from "./frames.ts";
import type { LinkState, Links } from "./links.ts";
import { strangerName } from "./session.ts";
import type { ProvedTunnel, Tunnels } from "./tunnels.ts";
import { TWIN } from "./twins.ts";

/** What a gate needs of the mesh around it. */
export interface GateHost {
  readonly identity: Identity;
  readonly links: Links;
  readonly contacts: ReadonlyMap<string, Contact>;
  contact(id: string): Contact | undefined;
  /** Sends an envelope back the way that another came, if there is one to send. */
  reply(link: Link, to: { readonly from: string; readonly hops?: number }, text: string | undefined): void;
  report(peer: string, text: string): void;
  onTwin(life: string): void;
}

/** A frame that a peer has sealed. Only its envelope can say how it has travelled. */
export interface Opened {
  readonly frame: FrameOf<"hello" | "data">;
  readonly text: string;
}

/** Takes the envelopes for a runtime with a credential, and lets through only what a tunnel vouches for. */
export class Gate {
  readonly #mesh: GateHost;
  readonly #tunnels: Tunnels;

  constructor(mesh: GateHost, tunnels: Tunnels) {
    this.#mesh = mesh;
    this.#tunnels = tunnels;
  }

  /** An announcement proves nothing. Unless its life has a tunnel, it only sets off a handshake, and this gives false. */
  admits({ link, order }: LinkState, { from, life }: FrameOf<"announce">): boolean {
    const { identity } = this.#mesh;
    const known = life === (from === identity.id ? identity : this.#tunnels.proofOf(from))?.life;
    if (!known) this.#mesh.reply(link, { from }, this.#tunnels.begin(from, order));
    return known;
  }

  shake(state: LinkState, shake: EnvelopeOf<"shake">): void {
    const { reply, proved, refusal } = this.#tunnels.receive(shake);
    this.#mesh.reply(state.link, shake, reply);
    if (proved !== undefined) this.#prove(state, shake, proved);
    if (refusal === undefined) return;
    const host = shake.hops === undefined ? state.link.remoteHost : undefined;
    const who = strangerName(shake.from, host);
    this.#refused(
      state,
      shake,
      `${who} ${refusal.by === "this" ? "was refused" : "refuses this one"}: ${refusal.reason}`,
    );
  }

  open(state: LinkState, envelope: EnvelopeOf<"sealed">): Opened | undefined {
    const { from, to, hops } = envelope;
    const proved = this.#tunnels.find(envelope);
    if (proved === undefined) {
      this.#mesh.reply(state.link, envelope, this.#tunnels.repair(envelope, state.order));
      return undefined;
    }
    try {
      const text = proved.tunnel.open(envelope);
      if (text === undefined) throw new ProtocolError("a frame is not authentic");
      const frame = parseFrame(text);
      if (frame.kind === "refuse") {
        this.#tunnels.remove(proved);
        this.#refused(
          state,
          envelope,
          `runtime ${proved.credential.name} refuses this one: ${frame.reason.slice(0, 200)}`,
        );
        return undefined;
      }
      if (frame.kind === "announce" || frame.from !== from || frame.to !== to)
        throw new ProtocolError("a sealed frame is not its sender's own");
      return { frame: Object.assign(frame, { hops }), text };
    } catch (error) {
      // A relay is not to blame for what it passes on.
      if (hops === undefined) throw error;
      return undefined;
    }
  }

  #prove({ link, order }: LinkState, shake: EnvelopeOf<"shake">, proved: ProvedTunnel): void {
    const mesh = this.#mesh;
    const { from, step, hops } = shake;
    if (from === mesh.identity.id) {
      if (proved.life !== mesh.identity.life) mesh.onTwin(proved.life);
      if (hops === undefined) throw new ProtocolError(TWIN);
      return;
    }
    const known = mesh.contacts.get(from);
    if (known?.credential?.rights.equals(proved.credential.rights) === false) known.end("its rights have changed");
    if (this.#tunnels.proofOf(from)?.credential.rights.equals(proved.credential.rights) === false)
      this.#tunnels.forget(from);
    const contact = mesh.contact(from);
    if (contact === undefined) return;
    this.#tunnels.add(proved);
    if (step === 2) mesh.reply(link, shake, this.#tunnels.wrap(from, contact.challenge(), order));
  }

  /** A connection that has carried nothing else is cut. */
  #refused({ link, proved }: LinkState, { from }: EnvelopeOf<"shake" | "sealed">, text: string): void {
    this.#mesh.report(from, text);
    if (!proved) this.#mesh.links.cut(link);
  }
}
