import { LEAST_FRAME, type Link, type Port } from "../port.ts";
import type { Identity } from "./contact.ts";

/** Connections that have proved nothing yet. Past this many, the oldest gives way. */
const MOST_STRANGERS = 128;
const PROOF_DEADLINE = 5000;

export interface LinkState {
  readonly link: Link;
  /** Higher is newer. */
  readonly order: number;
  peer: string | undefined;
  life: string | undefined;
  /** Whether a peer has shown fresh proof on it. A port is open to all, and so needs none. */
  proved: boolean;
  heardAt: number;
  /** The bytes that it had brought at the last look, and when that count last grew. */
  bytesRead: number;
  readAt: number;
}

/** A port as a link. `fail` hears what its `send` throws. */
export function linkOver(port: Port, fail: (error: unknown) => void, name: string | undefined): Link {
  return {
    shared: true,
    entrance: name,
    get maxFrame() {
      return port.maxFrame;
    },
    send(frame, to) {
      try {
        port.send(frame, to);
      } catch (error) {
        fail(error);
      }
    },
    cut() {},
  };
}

/** A runtime's open links. It cuts the connections that prove nothing, or fall silent. */
export class Links {
  readonly #states = new Map<Link | undefined, LinkState>();
  readonly #identity: Identity;
  readonly #onGone: (link: Link) => void;
  #count = 0;

  constructor(identity: Identity, onGone: (link: Link) => void) {
    this.#identity = identity;
    this.#onGone = onGone;
  }

  /** The most that every link can carry, since a frame may have to be repeated on any of them. */
  get maxFrame(): number {
    let least = Infinity;
    for (const { link } of this.#states.values()) least = Math.min(least, link.maxFrame ?? Infinity);
    // A port may lower its limit at any time, and a stream cannot pack its messages into less.
    return Math.max(least, LEAST_FRAME);
  }

  get size(): number {
    return this.#states.size;
  }

  get shared(): Link[] {
    return [...this.#states.values()].flatMap(({ link }) => (link.shared ? [link] : []));
  }

  stateOf(link: Link | undefined): LinkState | undefined {
    return this.#states.get(link);
  }

  add(link: Link): LinkState {
    const state = {
      link,
      order: ++this.#count,
      peer: undefined,
      life: undefined,
      proved: link.shared,
      heardAt: this.#identity.clock.now(),
      bytesRead: 0,
      readAt: -Infinity,
    };
    this.#states.set(link, state);
    const strangers = [...this.#states.values()].filter(({ proved }) => !proved);
    if (strangers.length > MOST_STRANGERS) this.cut(strangers[0]?.link);
    return state;
  }

  remove(link: Link): void {
    if (this.#states.delete(link)) this.#onGone(link);
  }

  /** Ends a connection. A port stays. */
  cut(link: Link | undefined): void {
    if (link === undefined || link.shared) return;
    this.remove(link);
    link.cut();
  }

  cutSilent(now: number): void {
    const { timeout } = this.#identity;
    for (const state of [...this.#states.values()]) {
      const { link, heardAt, proved } = state;
      const bytesRead = link.bytesRead?.() ?? 0;
      if (bytesRead > state.bytesRead) [state.bytesRead, state.readAt] = [bytesRead, now];
      // A long frame on a slow connection is not silence, but bytes that never prove anything count only for so long.
      const silentAt = Math.min(Math.max(heardAt, state.readAt) + timeout / 2, heardAt + timeout);
      if (now >= (proved ? silentAt : heardAt + Math.min(PROOF_DEADLINE, timeout))) this.cut(link);
    }
  }
}
