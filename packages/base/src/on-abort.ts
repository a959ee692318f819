import type { Cancel } from "./clock.ts";

const listeners = new WeakMap<AbortSignal, Set<() => void>>();

/** Listens to a signal. Many actions may share one, and a listener for each would be slow and draw Node's leak warning. */
export function onAbort(signal: AbortSignal, listener: () => void): Cancel {
  const known = listeners.get(signal);
  const all = known ?? new Set();
  if (known === undefined) {
    listeners.set(signal, all);
    signal.addEventListener("abort", () => {
      for (const each of all) each();
    });
  }
  all.add(listener);
  return () => void all.delete(listener);
}
