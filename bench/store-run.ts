// Fills a store or reopens it, in a process of its own. It prints its memory.
import { GCProfiler } from "node:v8";
import { createRuntime } from "scel";
import { cpuSeconds, ensure, liveHeap, peakResident, resident } from "./measure.ts";

/** In MB. The live sizes are those after a full collection, with all the tuples in memory. */
export interface StoreRun {
  readonly liveHeap: number;
  readonly peakHeap: number;
  /** Before the runtime was created. */
  readonly firstResident: number;
  readonly liveResident: number;
  readonly peakResident: number;
  readonly seconds: number;
}

const AT_ONCE = 1000;

const [mode, store, count] = JSON.parse(process.env.STORE_RUN ?? "") as ["fill" | "memory" | "reopen", string, number];
const job = (n: number): [string, number, string] => ["job", n, `https://example.test/page/${n}`];

// The heap is at its largest just before a collection, or at the end.
const profiler = new GCProfiler();
profiler.start();
const [start, firstResident] = [cpuSeconds(), resident()];
const runtime = await createRuntime(mode === "memory" ? {} : { store });
const queue = runtime.component({ id: "queue", durable: mode !== "memory" });
if (mode !== "reopen")
  for (let n = 0; n < count; n += AT_ONCE)
    await Promise.all(Array.from({ length: AT_ONCE }, (_, k) => queue.put(job(n + k))));
ensure((await queue.tryQry(["job", Number, String]))?.[1] === 0, "the oldest tuple");
const seconds = cpuSeconds() - start;
const live = liveHeap();
const peaks = profiler.stop().statistics.map(({ beforeGC }) => beforeGC.heapStatistics.usedHeapSize / 1e6);
const run: StoreRun = {
  liveHeap: live,
  peakHeap: Math.max(...peaks),
  firstResident,
  liveResident: resident(),
  peakResident: peakResident(),
  seconds,
};
ensure((await queue.qryAll(["job", Number, String])).length === count, "all the tuples");
await runtime.close();
console.log(JSON.stringify(run));
