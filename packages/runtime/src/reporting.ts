import type { ComponentError } from "#agents";
import { checkFunction, type Log } from "#base";
import { NetworkError, TrustError } from "#ports";
import { printFailure } from "./print-failure.ts";

type ErrorListener = (error: ComponentError | NetworkError) => void;

/** With a logger, every error is logged, and none is printed. */
export function errorListener(onError: ErrorListener | undefined, log: Log | undefined): ErrorListener {
  if (onError !== undefined) checkFunction(onError, "onError");
  if (log === undefined) return onError ?? printFailure;
  return (err) => {
    if (err instanceof TrustError) log("warn", "refusal", err.message, { peer: err.peer });
    else if (err instanceof NetworkError) log("warn", "network", err.message);
    else log("error", "failed", err.message, { err, component: err.component, agent: err.agent });
    onError?.(err);
  };
}

/** Without a logger, trouble with a store's servers or with new trust is reported as that with any peer is. */
export function troubleTo(onError: ErrorListener): Log {
  return (level, event, message) => {
    // The listener may throw, and the store is in the middle of a write.
    if ((event === "store" || event === "trust") && level !== "info")
      queueMicrotask(() => onError(new NetworkError(message)));
  };
}
