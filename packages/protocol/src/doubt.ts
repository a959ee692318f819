import { brief, type DoubtEvent, type RuntimeCore } from "#agents";
import { printable } from "#base";
import { expose, formatTuple } from "#knowledge";
import { encodeTuple } from "./wire.ts";

/** Reports a tuple that may have been lost between its holder and its getter. The log has all of it, to put it back by. */
export function emitDoubt(core: RuntimeCore, doubt: Omit<DoubtEvent, "type" | "time">): void {
  const { holder, tuple, reason } = doubt;
  if (core.events.observed) core.emit({ type: "doubt", time: core.clock.now(), ...doubt, tuple: expose(tuple) });
  const { log } = core.environment;
  if (log === undefined) return;
  const message = printable(`${brief(formatTuple(tuple))} of "${holder}" may be lost: ${reason}`);
  log("warn", "doubt", message, { ...doubt, tuple: encodeTuple(tuple) });
}
