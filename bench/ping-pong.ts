import { agent, type Component } from "scel";
import { ensure, type Workload } from "./measure.ts";

export const ponger = agent("ponger", async (self) => {
  for (;;) {
    const [, n] = await self.get(["ping", Number]);
    await self.put(["pong", n], { to: "pinger" });
  }
});

export function pingPong(pinger: Component): Workload {
  return async (count) => {
    for (let n = 0; n < count; n++) {
      await pinger.put(["ping", n], { to: "ponger" });
      ensure((await pinger.get(["pong", Number]))[1] === n, "the pong for this ping");
    }
  };
}
