import { type Cancel, every, ProtocolError } from "#base";
import type { Attachment, Link, Port } from "../port.ts";
import { Contact, type Identity, type Session, type Surroundings } from "./contact.ts";
import {
  deriveKey,
  type FrameOf,
  isAuthentic,
  type Key,
  MOST_HOPS,
  parseFrame,
  sealFrame,
  withHops,
} from "./frames.ts";
import { type LinkState, Links, linkOver } from "./links.ts";
import { checkGossip, Routes } from "./routes.ts";
import { BEATS_A_TIMEOUT } from "./stream.ts";

/** Past this many runtimes, newcomers are ignored. */
const MOST_CONTACTS = 10_000;
export const ITSELF = "that address is this runtime's own";
const WRONG_SECRET = "the two runtimes do not share one secret";

/** The layer above: it gets each peer's messages once and in order, and may throw a `ProtocolError` at one. */
export interface SessionListener {
  /** `resumed` says that the session goes on after a restart of either side, in which messages may have been lost. */
  opened(session: Session, resumed: boolean): void;
  received(peer: string, message: unknown): void;
  ended(peer: string, reason: string): void;
}

export interface MeshOptions extends Identity {
  readonly frameBytes: number;
  /** The sessions, by peer, that an earlier life left open. */
  readonly sessions: ReadonlyMap<string, string>;
  readonly listener: SessionListener;
}

/** Sessions with every runtime that some link leads to, directly or through others. It knows no socket. */
export class Mesh implements Surroundings {
  readonly identity: MeshOptions;
  readonly key: Key;
  readonly routes: Routes;
  /** Where this runtime listens, as told to others. */
  addresses: readonly string[] = [];
  /** Called when a session, a link or a peer's neighbours have changed. */
  onChange: () => void = () => {};
  /** Hears why a connection was refused, by either end. */
  onRefusal: (link: Link, reason: string) => void = () => {};
  readonly #links: Links;
  readonly #contacts = new Map<string, Contact>();
  readonly #stopTicking: Cancel;
  #told = "";
  #greetedAt: number;
  #reviewing = false;
  #closed = false;

  constructor(options: MeshOptions) {
    this.identity = options;
    this.key = deriveKey(options.secret);
    this.routes = new Routes(options.id);
    this.#links = new Links(options, (link) => {
      this.routes.dropLink(link);
      this.#changed();
    });
    for (const [peer, session] of options.sessions) this.#contacts.set(peer, new Contact(this, peer, session));
    this.#greetedAt = options.clock.now();
    this.#stopTicking = every(options.clock, Math.min(500, options.timeout / BEATS_A_TIMEOUT / 2), () => this.#tick());
  }

  get frameBytes(): number {
    return Math.min(this.identity.frameBytes, this.#links.maxFrame);
  }

  /** Whether every runtime that it has heard of has a session here, and has told of its own neighbours. */
  get settled(): boolean {
    const distant = new Set(this.routes.distant);
    return [...this.#contacts.values()].every(({ id, stream }) =>
      stream === undefined ? !distant.has(id) : this.routes.hasHeard(id),
    );
  }

  /** Whether the peers have acknowledged all that was sent. */
  get drained(): boolean {
    return [...this.#contacts.values()].every(({ stream }) => !stream?.unsent);
  }

  /** The frame that makes this runtime known to whoever hears it. */
  announcement(more: Pick<FrameOf<"announce">, "addresses" | "lost"> = {}): string {
    return sealFrame({ kind: "announce", from: this.identity.id, life: this.identity.life, ...more }, this.key);
  }

  attach(link: Link): Attachment {
    const state = this.#links.add(link);
    if (this.#closed) this.#links.cut(link);
    return {
      receive: (frame) => this.#receive(state, frame),
      greet: () => {
        link.send(this.announcement(), undefined);
        for (const { id, stream } of this.#contacts.values()) if (this.routes.linkTo(id) === link) stream?.resend();
      },
      detach: () => this.#links.remove(link),
      get peer() {
        return state.peer;
      },
    };
  }

  /** Opens a port, and announces this runtime on it. A port that opens synchronously is done on return. */
  open(port: Port, fail: (error: unknown) => void): void | Promise<void> {
    const attachment = this.attach(linkOver(port, fail));
    const opening = port.open({ id: this.identity.id, receive: attachment.receive, reconnected: attachment.greet });
    return opening === undefined ? attachment.greet() : Promise.resolve(opening).then(attachment.greet);
  }

  /** Ends every session. Without a farewell it just falls silent, as a process that is killed does. */
  close(farewell?: string): void {
    this.#closed = true;
    this.#stopTicking();
    const contacts = [...this.#contacts.values()];
    // The farthest hear first, since a farewell ends the link that others' farewells travel on.
    for (const id of [...this.routes.distant].reverse()) this.#contacts.get(id)?.stream?.stop(farewell);
    for (const { stream } of contacts) stream?.stop(farewell);
    if (farewell !== undefined) for (const contact of contacts) contact.end("this runtime has closed");
  }

  route(to: string, frame: string): void {
    this.routes.send(to, frame);
  }

  opened(contact: Contact, session: Session, resumed: boolean): void {
    contact.stream?.send(this.#gossip());
    this.identity.listener.opened(session, resumed);
    this.#changed();
  }

  received(contact: Contact, messages: readonly unknown[]): void {
    const { stream } = contact;
    for (const message of messages) {
      if (contact.stream !== stream) return;
      if (typeof message === "object" && message !== null && "type" in message && message.type === "peers") {
        this.routes.setGossip(contact.id, checkGossip(message));
        this.#changed();
      } else this.identity.listener.received(contact.id, message);
    }
  }

  ended(contact: Contact, reason: string): void {
    this.routes.setGossip(contact.id, undefined);
    this.identity.listener.ended(contact.id, reason);
  }

  forget({ id }: Contact): void {
    this.#contacts.delete(id);
    this.#links.cut(this.routes.linkTo(id));
    this.routes.setLink(id, undefined);
    this.#changed();
  }

  #receive(state: LinkState, text: string): void {
    if (this.#closed || this.#links.stateOf(state.link) === undefined) return;
    try {
      const frame = parseFrame(text);
      if (frame.kind === "refuse") {
        if (!state.link.shared) this.onRefusal(state.link, frame.reason.slice(0, 200));
      } else if (frame.kind !== "announce" && frame.to !== this.identity.id) {
        const { hops = 0 } = frame;
        // A frame never goes back out on the link that it came from, where it may only have been overheard.
        if (state.proved && hops < MOST_HOPS) this.routes.send(frame.to, withHops(text, hops + 1), state.link);
      } else if (frame.kind === "data") this.#receiveData(state, frame, text);
      else if (!isAuthentic(text, this.key)) throw new ProtocolError(WRONG_SECRET);
      else if (frame.kind === "announce") this.#receiveAnnouncement(state, frame);
      else this.#receiveHello(state, frame);
    } catch (error) {
      if (!(error instanceof ProtocolError)) throw error;
      if (state.link.shared) return;
      state.link.send(sealFrame({ kind: "refuse", reason: error.message }, undefined), undefined);
      this.onRefusal(state.link, error.message);
      this.#links.cut(state.link);
    }
  }

  #receiveAnnouncement(state: LinkState, { from, life, lost }: FrameOf<"announce">): void {
    const { link } = state;
    if (from === this.identity.id) {
      if (link.shared) return;
      throw new ProtocolError(ITSELF);
    }
    const contact = this.#contact(from);
    if (contact === undefined) return;
    const route = this.routes.linkTo(from);
    // If both still have their stream, a challenge comes to nothing.
    if (contact.life !== life || lost || !link.shared) link.send(contact.challenge(), from);
    if (contact.life === life && route !== link && (route === undefined || !link.shared)) this.#beatOn(link, contact);
  }

  /** An announcement can be a recording, so the link gets one heartbeat, and becomes the route only if that is answered. */
  #beatOn(link: Link, contact: Contact): void {
    const current = this.routes.linkTo(contact.id);
    this.routes.setLink(contact.id, link);
    contact.stream?.beat();
    this.routes.setLink(contact.id, current);
  }

  #receiveHello(state: LinkState, hello: FrameOf<"hello">): void {
    const contact = hello.from === this.identity.id ? undefined : this.#contact(hello.from);
    contact?.receiveHello(
      hello,
      (frame) => this.#answer(state, hello, frame),
      () => this.#heard(state, contact, hello.hops, true),
    );
  }

  #receiveData(state: LinkState, frame: FrameOf<"data">, text: string): void {
    const known = this.#contacts.get(frame.from);
    const stream = known?.streamOf(frame);
    if (known === undefined || stream === undefined) {
      // The sender has a stream that is gone here. A hello makes it resume the session or give it up.
      if (known === undefined) {
        if (state.link.shared && frame.bye === undefined)
          state.link.send(this.announcement({ lost: true }), frame.from);
      } else if (known.stream === undefined && state.proved) this.#answer(state, frame, known.hello());
      return;
    }
    if (!known.authenticates(text)) {
      // A relay is not to blame for what it passes on.
      if (frame.hops === undefined) throw new ProtocolError("a frame is not authentic");
      return;
    }
    if (frame.bye !== undefined) {
      known.end(frame.bye);
      return;
    }
    try {
      const moved = stream.isFresh(frame) && this.#heard(state, known, frame.hops, false);
      stream.receive(frame, text.length);
      if (!moved) return;
      stream.beat();
      stream.resend();
    } catch (error) {
      if (!(error instanceof ProtocolError)) throw error;
      known.end(`it broke the protocol: ${error.message}`, error.message);
      if (frame.hops === undefined) throw error;
    }
  }

  #answer({ link }: LinkState, { from, hops }: FrameOf<"hello" | "data">, frame: string): void {
    if (hops === undefined || (!this.routes.send(from, frame) && !link.shared)) link.send(frame, from);
  }

  /** Notes fresh proof of a peer. True if that makes this link the route to it, as the newest link always is. */
  #heard(state: LinkState, { id }: Contact, hops: number | undefined, anew: boolean): boolean {
    if (hops !== undefined) return false;
    state.heardAt = this.identity.clock.now();
    const current = this.routes.linkTo(id);
    if (current === state.link && state.proved) return false;
    state.proved = true;
    if (!state.link.shared) state.peer = id;
    if (!anew && (this.#links.stateOf(current)?.order ?? 0) > state.order) return false;
    this.routes.setLink(id, state.link);
    this.#changed();
    return true;
  }

  #contact(id: string): Contact | undefined {
    if (!this.#contacts.has(id) && this.#contacts.size < MOST_CONTACTS) this.#contacts.set(id, new Contact(this, id));
    return this.#contacts.get(id);
  }

  #gossip(): string {
    return JSON.stringify({ type: "peers", addresses: this.addresses, neighbours: this.routes.neighbours() });
  }

  /** Changes come in bursts, so they are acted on once the burst is over. */
  #changed(): void {
    if (this.#reviewing) return;
    this.#reviewing = true;
    this.identity.clock.soon(() => {
      this.#reviewing = false;
      if (this.#closed) return;
      const gossip = this.#gossip();
      if (gossip !== this.#told) for (const { stream } of this.#contacts.values()) stream?.send(gossip);
      this.#told = gossip;
      this.#approach();
      this.onChange();
    });
  }

  /** Opens to the runtimes that others have told of. */
  #approach(): void {
    for (const id of this.routes.distant) {
      const contact = this.#contacts.has(id) ? undefined : this.#contact(id);
      if (contact !== undefined) this.route(id, contact.hello());
    }
  }

  #tick(): void {
    const { clock, timeout } = this.identity;
    const now = clock.now();
    for (const contact of [...this.#contacts.values()]) {
      if (contact.stream === undefined && now >= contact.since + timeout)
        contact.end(`it was silent for ${timeout} ms`);
      else if (contact.unconfirmed) this.route(contact.id, contact.hello());
    }
    this.#links.cutSilent(now);
    if (now < this.#greetedAt + timeout / BEATS_A_TIMEOUT) return;
    this.#greetedAt = now;
    for (const link of this.#links.shared) link.send(this.announcement(), undefined);
  }
}
