import { describe } from "#base";

/** Every medium carries frames of this many bytes. */
export const LEAST_FRAME = 1024;

/** What a port is given when it opens. */
export interface PortHost {
  /** This runtime's id: letters, digits, `-` and `_`. */
  readonly id: string;
  /** Hands the runtime a frame that has arrived. */
  receive(frame: string): void;
  /** Says that the port is connected again, so that the runtime need not wait for its next retry. */
  reconnected(): void;
}

/** What scel's own ports are given. */
export interface OwnPortHost extends PortHost {
  /** Says that the medium is down, so that the runtime need not wait for silence before it tries its other links. */
  disconnected(): void;
}

/**
 * A medium that carries frames between runtimes, such as a broker or a radio. It may lose, repeat, delay and reorder
 * them, and may show them to others than their addressee: sessions and the secret take care of all that.
 */
export interface Port {
  /** The most bytes that one frame may have, if the medium has a limit. At least 1,024. */
  readonly maxFrame?: number | undefined;
  open(host: PortHost): void | Promise<void>;
  /** Sends to the runtime with that id, or to all if there is none. Drop the frame if the medium is down. */
  send(frame: string, to: string | undefined): void;
  close(): void | Promise<void>;
}

/** Refuses a port that cannot carry a handshake. `name` is what the error calls it. */
export function checkMaxFrame({ maxFrame }: Port, name: string): void {
  if ((maxFrame ?? Infinity) >= LEAST_FRAME) return;
  throw new RangeError(`${name}.maxFrame must be a number of at least ${LEAST_FRAME}, not ${describe(maxFrame)}`);
}

/** One way to reach others: a connection to one runtime, or a port shared by many. */
export interface Link {
  readonly shared: boolean;
  readonly maxFrame?: number | undefined;
  /** The address that the other end has as seen from here, for a connection. */
  readonly remoteHost?: string | undefined;
  /** Where others come in by it, for reports: a listener's URL or a port's name. A dialled connection has none. */
  readonly entrance?: string | undefined;
  send(frame: string, to: string | undefined): void;
  /** How many bytes a connection has brought, those of an unfinished frame included. */
  bytesRead?(): number;
  /** Cuts a connection at once. A port stays open. */
  cut(): void;
}

/** A runtime's side of a link. */
export interface Attachment {
  receive(frame: string): void;
  /** Announces the runtime on the link. */
  greet(): void;
  detach(): void;
  /** The runtime at the other end of a connection, once it has proved who it is. */
  readonly peer: string | undefined;
  /** The life that it had then. */
  readonly life: string | undefined;
}
