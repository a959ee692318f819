import type { Log } from "#base";

/** How a store on JetStream is opened. */
export interface StreamSettings {
  /** What other runtimes' messages call this holder. */
  readonly holder: string;
  /** The name of its credential, on which a runtime's id depends. */
  readonly credential?: string | undefined;
  /** The silence after which another runtime may take the store from this one. */
  readonly timeout: number;
  /** Whether to wait for a store that is held, or whose servers are down. */
  readonly standby: boolean;
  /** Whether a store that does not exist is made. */
  readonly create: boolean;
  /** Ends the wait. */
  readonly signal: AbortSignal | undefined;
  readonly log: Log;
}

/** A holder writes at least this many messages in each timeout. */
export const BEATS_A_TIMEOUT = 5;
/** Between two looks at the stream, and two tries of a request. */
export const PAUSE = 100;
