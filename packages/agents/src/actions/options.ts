import type { RetryRule } from "../model/effect.ts";
import type { Target } from "../model/waiter.ts";

export interface WaitOptions {
  /** Milliseconds to wait before rejecting with a `TimeoutError`. */
  readonly timeout?: number | undefined;
  /** Cancels the action, which rejects with the signal's reason. */
  readonly signal?: AbortSignal | undefined;
}

export interface WithinOptions extends WaitOptions {
  /** Resolves after at most this many milliseconds, with what the other runtimes have answered by then. */
  readonly within?: number | undefined;
}

export interface TimingOptions {
  /** Milliseconds after the call at which the tuple is gone, wherever it then is. Left out, it stays. */
  readonly ttl?: number | undefined;
  /** Milliseconds after the call at which the tuple shows. Until then it is stored, and nobody sees it. */
  readonly delay?: number | undefined;
}

/** `within` is only for a put to a predicate. */
export interface PutOptions extends WithinOptions, TimingOptions {
  /** A name or a predicate. Left out, it is this component. */
  readonly to?: Target | undefined;
}

export interface BroadcastOptions extends Pick<TimingOptions, "ttl"> {
  /** A name or a predicate. Left out, it is all in reach. */
  readonly to?: Target | undefined;
}

export interface ReadOptions extends WaitOptions {
  /** A name or a predicate. Left out, it is this component. */
  readonly from?: Target | undefined;
}

/** For a read that does not wait for a tuple. */
export interface LookOptions extends ReadOptions, WithinOptions {}

export interface TakeOptions extends ReadOptions {
  /** The most milliseconds that the work may last. `timeout` covers only the wait for the tuple. */
  readonly lease?: number | undefined;
  /** Hides a tuple whose loan fails for `backoff`, and after `attempts` replaces it with `("dead", tuple, reason)`. */
  readonly retry?: RetryRule | undefined;
}
