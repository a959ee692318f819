import type { Target } from "../model/waiter.ts";

export interface WaitOptions {
  /** Milliseconds to wait before rejecting with a `TimeoutError`. */
  readonly timeout?: number | undefined;
  /** Cancels the action, which rejects with the signal's reason. */
  readonly signal?: AbortSignal | undefined;
}

export interface PutOptions extends WaitOptions {
  /** A name or a predicate. Left out, it is this component. */
  readonly to?: Target | undefined;
}

export interface BroadcastOptions {
  /** A name or a predicate. Left out, it is all in reach. */
  readonly to?: Target | undefined;
  /** Milliseconds after the call at which the tuple is gone, wherever it then is. Left out, it stays. */
  readonly ttl?: number | undefined;
}

export interface ReadOptions extends WaitOptions {
  /** A name or a predicate. Left out, it is this component. */
  readonly from?: Target | undefined;
}

export interface TakeOptions extends ReadOptions {
  /** The most milliseconds that the work may last. `timeout` covers only the wait for the tuple. */
  readonly lease?: number | undefined;
}
