import { agent, LeaseLostError, type Runtime, SessionLostError } from "scel";

export const params = { name: "worker", effort: 200 };

/** A job leaves the queue only after its result is there, so a worker may die at any point. */
const squarer = agent("squarer", async (self, effort: number) => {
  const work = async ([, n]: readonly ["job", number]): Promise<void> => {
    await self.sleep(effort);
    await self.put(["result", n, n * n, self.id], { to: "queue" });
  };
  for (;;) {
    await self.take(["job", Number], work, { from: "queue" }).catch((error: unknown) => {
      if (!(error instanceof LeaseLostError || error instanceof SessionLostError)) throw error;
    });
  }
});

export default function worker(runtime: Runtime, { name, effort }: typeof params): void {
  runtime.component({ id: name, agents: [squarer(effort)] });
}
