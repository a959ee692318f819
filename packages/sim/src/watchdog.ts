import { LimitError } from "#base";
import { HeapGauge } from "./heap-gauge.ts";
import type { VirtualClock } from "./virtual-clock.ts";

/** Within one instant, the heap is looked at after each so many actions. */
const ACTIONS_BETWEEN_LOOKS = 64;
const ADVICE = "a loop that never waits needs a self.sleep";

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
  let gauge: HeapGauge | undefined;
  let exhausted: number | undefined;
  return () => {
    if (!clock.inTurn) return realWorldError();
    if (clock.now() !== instant) [instant, actions, gauge, exhausted] = [clock.now(), 0, undefined, undefined];
    if (++actions % ACTIONS_BETWEEN_LOOKS === 0) {
      gauge ??= new HeapGauge();
      exhausted ??= gauge.exhausted();
    }
    if (actions <= actionsPerInstant && exhausted === undefined) return undefined;
    return new LimitError(
      exhausted === undefined
        ? `agents made more than ${actionsPerInstant} actions at ${instant} ms while no time passed (actionsPerInstant); ${ADVICE}`
        : `agents have nearly filled the heap of ${exhausted} MB with ${actions} actions at ${instant} ms, while no time passed; ${ADVICE}`,
    );
  };
}
