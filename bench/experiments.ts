import { isDeepStrictEqual } from "node:util";
import { type CheckResult, check, sweep } from "scel/sim";
import { ensure, type Finding, wallSeconds, whole } from "./measure.ts";

const bundled = (name: string): URL => new URL(`../dist/scenarios/${name}/index.js`, import.meta.url);

const WARM_RUNS = 5000;
const MEASURED_RUNS = 10_000;

async function timedCheck(workers: number): Promise<{ result: CheckResult; seconds: number }> {
  const start = wallSeconds();
  const result = await check(bundled("swarm"), { goal: "quarter", workers });
  return { result, seconds: wallSeconds() - start };
}

/** Whole checks of the swarm at the default tolerance, the start of the threads included. */
async function twoWorkers(): Promise<Finding> {
  const [one, two] = [await timedCheck(1), await timedCheck(2)];
  const { runs, threw } = one.result;
  ensure(threw === 0 && isDeepStrictEqual(one.result, two.result), "the same runs from both checks");
  const ratio = one.seconds / two.seconds;
  return {
    name: "A check of the swarm on two workers, against one",
    figure: ratio.toFixed(2),
    target: "≥ 1.6",
    met: ratio >= 1.6,
    detail: `${runs} runs in ${two.seconds.toFixed(1)} s against ${one.seconds.toFixed(1)} s`,
  };
}

/** The whole process, so the threads' heaps too. Peaks are compared, since each heap swings between its collections. */
async function memory(): Promise<Finding> {
  let [warm, later] = [0, 0];
  const { runs, threw } = await sweep(bundled("jobs"), {
    until: 20_000,
    runs: WARM_RUNS + MEASURED_RUNS,
    workers: 2,
    onProgress({ runs }) {
      if (runs % 20 !== 0) return;
      if (runs <= WARM_RUNS) warm = Math.max(warm, process.memoryUsage.rss());
      else later = Math.max(later, process.memoryUsage.rss());
    },
  });
  ensure(runs === WARM_RUNS + MEASURED_RUNS && threw === 0, "every run to end");
  return {
    name: `Peak memory over ${whole(MEASURED_RUNS)} more runs, against the first ${whole(WARM_RUNS)}`,
    figure: (later / warm).toFixed(2),
    target: "≤ 1.1",
    met: later / warm <= 1.1,
    detail: `${whole(later / 1e6)} MB against ${whole(warm / 1e6)} MB`,
  };
}

export async function* experiments(): AsyncGenerator<Finding> {
  yield await memory();
  yield await twoWorkers();
}
