import { expose } from "#knowledge";
import type { Ensemble } from "../ensemble/ensemble.ts";
import type { DoubtEvent } from "../events.ts";

/** Reports a tuple that may have been lost between its holder and its getter. */
export function emitDoubt(ensemble: Ensemble, doubt: Omit<DoubtEvent, "type" | "time">): void {
  if (ensemble.events.observed)
    ensemble.emit({ type: "doubt", time: ensemble.clock.now(), ...doubt, tuple: expose(doubt.tuple) });
}
