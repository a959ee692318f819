import { agent, createRuntime } from "scel";
import { ensure, liveHeap, peakResident } from "./measure.ts";

const SIZE = 100_000;

const worker = agent("worker", async (self) => {
  const [, job] = await self.get(["job", Number]);
  await self.put(["done", job]);
});

const runtime = await createRuntime();
for (let n = 0; n < SIZE; n++) runtime.component({ id: `c${n}`, attributes: { team: n % 100 }, agents: [worker()] });
await new Promise((resolve) => setTimeout(resolve, 100));
const peak = peakResident();
const heap = liveHeap();
ensure(runtime.waiting().filter(({ waitsFor }) => waitsFor.startsWith("get")).length === SIZE, "every agent to wait");
console.log(JSON.stringify({ peak, heap }));
