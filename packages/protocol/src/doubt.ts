import type { DoubtEvent, RuntimeCore } from "#agents";
import { expose } from "#knowledge";

/** Reports a tuple that may have been lost between its holder and its getter. */
export function emitDoubt(core: RuntimeCore, doubt: Omit<DoubtEvent, "type" | "time">): void {
  if (core.events.observed) core.emit({ type: "doubt", time: core.clock.now(), ...doubt, tuple: expose(doubt.tuple) });
}
