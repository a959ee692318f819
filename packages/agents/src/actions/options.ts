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

export interface ReadOptions extends WaitOptions {
  /** A name or a predicate. Left out, it is this component. */
  readonly from?: Target | undefined;
}

export interface TakeOptions extends ReadOptions {
  /** The most milliseconds that the work may last. `timeout` covers only the wait for the tuple. */
  readonly lease?: number | undefined;
}
