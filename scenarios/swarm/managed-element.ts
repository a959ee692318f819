import { Agent, agent } from "scel";

/** Runs the agent in the controlStep tuple, once a period. It knows nothing of what that agent does. */
export const managedElement = agent("managedElement", async (self, period: number) => {
  self.onStop(() => self.put(["stop"]));
  for (;;) {
    const [, step] = await self.qry(["controlStep", Agent]);
    await self.run(step);
    await self.sleep(period);
  }
});
