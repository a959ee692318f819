import { isDeepStrictEqual } from "node:util";
import { type CheckResult, check, sweep } from "scel/sim";
import { ensure, type Finding, wallSeconds, whole } from "./measure.ts";

const bundled = (name: string): URL => new URL(`../dist/scenarios/${name}/index.js`, import.meta.url);

const ROUNDS = 3;
const WARM_RUNS = 5000;
const MEASURED_RUNS = 10_000;

/** Whole checks of the swarm, the start of the threads included, with one and two in turn. */
async function twoWorkers(): Promise<Finding> {
  const results: CheckResult[] = [];
  const seconds = async (workers: number): Promise<number> => {
    const start = wallSeconds();
    results.push(await check(bundled("swarm"), { goal: "quarter", epsilon: 0.08, workers }));
    return wallSeconds() - start;
  };
  const rounds: { one: number; two: number }[] = [];
  for (let round = 0; round < ROUNDS; round++) rounds.push({ one: await seconds(1), two: await seconds(2) });
  ensure(
    results.every((result) => result.runs === 289 && result.threw === 0 && isDeepStrictEqual(result, results[0])),
    "the same 289 runs from every check",
  );
  const { one = 0, two = 0 } = rounds.sort((a, b) => a.one / a.two - b.one / b.two)[ROUNDS >> 1] ?? {};
  return {
    name: "A check of the swarm on two workers, against one",
    figure: (one / two).toFixed(2),
    target: "≥ 1.6",
    met: one / two >= 1.6,
    detail: `289 runs in ${two.toFixed(1)} s against ${one.toFixed(1)} s`,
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
