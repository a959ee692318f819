import { printable } from "#base";
import type { Credential } from "#trust";

export const LONGEST_NAME = 64;

/** What messages call a runtime. Anyone can claim a name, so it stands behind that of the runtime's credential. */
export function displayName(claimed: string | undefined, credential: Credential | undefined): string | undefined {
  const name = claimed && printable(claimed.slice(0, LONGEST_NAME));
  if (credential === undefined) return name || undefined;
  return name && name !== credential.name ? `${credential.name}/${name}` : credential.name;
}

/** What messages call a runtime that has proved nothing, not even its id. */
export function strangerName(id: string, host: string | undefined): string {
  return `a runtime that calls itself ${id}${host === undefined ? "" : `, at ${host},`}`;
}

/** A session as the layer above sees it. When the peer restarts and resumes it, that layer gets a new object. */
export interface Session {
  readonly peer: string;
  /** What messages call the peer. Without a name, that is its id. */
  readonly name: string;
  /** What the peer has proved, in an ensemble with credentials. */
  readonly credential: Credential | undefined;
  readonly id: string;
  /** Changes each time that the peer's process starts. */
  readonly life: string;
  /** How many of the protocol's additions the peer knows. */
  readonly minor: number;
  /** The least that the peer's clock can show now. Undefined if the peer tells no time. */
  readonly peerTime: number | undefined;
  /** How long an acknowledgement usually takes. */
  readonly roundTrip: number;
  /** Bytes that the peer has not acknowledged. */
  readonly unsent: number;
  /** The silence after which the peer ends the session. */
  readonly peerTimeout: number;
  /** The peer is known to have heard this runtime at this time or later. */
  readonly reachedAt: number;
  /** When this runtime last heard the peer. It is -Infinity once the peer has said that the session is over. */
  readonly heardAt: number;
  /** For how long something has been under way with no acknowledgement of anything. */
  readonly stuckFor: number;
  /** Sends one JSON value. `acked` is called once the peer has processed it. */
  send(json: string, acked?: () => void): void;
  /** Sends one JSON value, which arrives soon and at most once, or never. False if the peer is behind or silent. */
  sendDatagram(json: string): boolean;
  /**
   * Has the peer process all that was sent so far before it calls `acked` for anything that is acknowledged from now
   * on.
   */
  precedeAcks(): void;
  /** Asks for an acknowledgement, which moves `reachedAt` on. */
  probe(): void;
  /** Calls back once, when the peer next acknowledges something. It counts once, however often it is given. */
  onceAcknowledged(callback: () => void): void;
}
