import { createSimulation } from "scel/sim";
import { onTestFinished } from "vitest";

export const SESSION = 3000;
export const FROM = { from: "queue" };
export const TO = { to: "queue" };

/** A durable `queue` and a `worker`, in one runtime, or in two that are `latency` apart. It records their events. */
export function ensemble({ apart = true, latency = 0, queue: spec = {}, store = true, ...options } = {}) {
  const sim = createSimulation({ latency, sessionTimeout: SESSION, ...options });
  onTestFinished(() => sim.close());
  const events = [];
  sim.events.subscribe((event) => events.push(event));
  const home = sim.runtime({ store });
  const away = apart ? sim.runtime() : home;
  return {
    sim,
    home,
    away,
    queue: home.component({ id: "queue", durable: true, ...spec }),
    worker: away.component({ id: "worker", attributes: { role: "worker" } }),
    eventsOf: (type) => events.filter((event) => event.type === type),
    until: (time) => sim.run({ until: time }),
    /** What an action comes to: its result, or its error. */
    outcome: (promise) => sim.run(promise.catch((error) => error)),
  };
}

export const LAYOUTS = [
  ["in one runtime", false],
  ["between runtimes", true],
];

export const fail = (message) => () => {
  throw new Error(message);
};
