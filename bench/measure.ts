import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/** Does `count` operations. */
export interface Workload {
  (count: number): Promise<unknown>;
  /** Undoes what the operations left behind. It is not timed. */
  readonly reset?: () => Promise<void>;
}

/** One line of the benchmark's output. */
export interface Finding {
  readonly name: string;
  readonly figure: string;
  readonly target?: string;
  readonly met?: boolean;
  readonly detail: string;
}

const ROUNDS = 7;
const SECONDS_A_ROUND = 0.15;

export const whole = (value: number): string => Math.round(value).toLocaleString("en-US");

export const median = (values: readonly number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;

export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

export function wallSeconds(): number {
  return performance.now() / 1000;
}

/** In MB, after a full collection. */
export function liveHeap(): number {
  setFlagsFromString("--expose-gc");
  (runInNewContext("gc") as () => void)();
  return process.memoryUsage().heapUsed / 1e6;
}

export const resident = (): number => process.memoryUsage.rss() / 1e6;
export const peakResident = (): number => (process.resourceUsage().maxRSS * 1024) / 1e6;

async function timed(workload: Workload, count: number, seconds: () => number): Promise<number> {
  const start = seconds();
  await workload(count);
  const elapsed = seconds() - start;
  await workload.reset?.();
  return elapsed;
}

/** Each workload's median rate. They run in turn, round after round, so that a slow spell falls on all alike. */
export async function rates(workloads: readonly Workload[], seconds = cpuSeconds): Promise<number[]> {
  const runs = workloads.map((workload) => ({ workload, count: 64, rates: [] as number[] }));
  for (const run of runs) {
    // The first call may build an index, which is no part of the steady rate.
    await run.workload(run.count);
    while ((await timed(run.workload, run.count, seconds)) < SECONDS_A_ROUND) run.count *= 2;
  }
  for (let round = 0; round < ROUNDS; round++) {
    for (const run of runs) run.rates.push(run.count / (await timed(run.workload, run.count, seconds)));
  }
  return runs.map((run) => median(run.rates));
}

export function ratioOf(name: string, rate: number, base: number, least?: number): Finding {
  return {
    name,
    figure: (rate / base).toFixed(2),
    ...(least !== undefined && { target: `≥ ${least}`, met: rate / base >= least }),
    detail: `${whole(rate)} against ${whole(base)} a second`,
  };
}

/** The rate of one workload over that of another. */
export async function ratio(name: string, workload: Workload, base: Workload, least?: number): Promise<Finding> {
  const [rate = 0, baseRate = 0] = await rates([workload, base]);
  return ratioOf(name, rate, baseRate, least);
}

/** A benchmark that measured the wrong thing must not print a figure. */
export function ensure(holds: boolean, what: string): void {
  if (!holds) throw new Error(`the benchmark is wrong: expected ${what}`);
}

/** Visits 0 to `size` - 1 in a scattered order, so that the cache does not flatter large sizes. */
export function scatter(size: number): () => number {
  let at = 0;
  return () => {
    at = (at + 61_803) % size;
    return at;
  };
}
