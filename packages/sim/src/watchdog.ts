import { LimitError } from "#base";
import type { VirtualClock } from "./virtual-clock.ts";

export function realWorldError(): Error {
  return new Error(
    "it acted after awaiting real time or real I/O, which a simulation cannot reproduce; " +
      "use self.sleep, and do I/O before the run",
  );
}

/** Asked before each action of an agent. It objects to the two mistakes that virtual time cannot survive. */
export function watchdog(clock: VirtualClock, actionsPerInstant: number): () => Error | undefined {
  let instant = 0;
  let actions = 0;
  return () => {
    if (!clock.inTurn) return realWorldError();
    if (clock.now() !== instant) [instant, actions] = [clock.now(), 0];
    if (++actions <= actionsPerInstant) return undefined;
    return new LimitError(
      `agents made more than ${actionsPerInstant} actions at ${instant} ms while no time passed (actionsPerInstant); ` +
        "a loop that never waits needs a self.sleep",
    );
  };
}
