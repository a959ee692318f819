import { agent, createRuntime } from "scel";
import { ensure } from "./measure.ts";

const SIZE = 100_000;

const worker = agent("worker", async (self) => {
  const [, job] = await self.get(["job", Number]);
  await self.put(["done", job]);
});

const runtime = await createRuntime();
for (let n = 0; n < SIZE; n++) runtime.component({ id: `c${n}`, attributes: { team: n % 100 }, agents: [worker()] });
await new Promise((resolve) => setTimeout(resolve, 100));
const peak = (process.resourceUsage().maxRSS * 1024) / 1e6;
globalThis.gc?.();
const heap = process.memoryUsage().heapUsed / 1e6;
ensure(runtime.waiting().filter(({ waitsFor }) => waitsFor.startsWith("get")).length === SIZE, "every agent to wait");
console.log(JSON.stringify({ peak, heap }));
