// One run of a scenario at a multiple of its size, in a process of its own. It prints its time and its memory.
import type { Point } from "scel";
import { runScenario, type ScenarioOptions } from "scel/sim";
import corridor from "../scenarios/corridor/index.ts";
import swarm from "../scenarios/swarm/index.ts";
import { DEFAULTS } from "../scenarios/swarm/params.ts";
import { cpuSeconds, liveHeap } from "./measure.ts";

export interface GrowthRun {
  readonly seconds: number;
  /** What the run adds to the live heap, in MB. */
  readonly heap: number;
}

type Run = (times: number, options: Pick<ScenarioOptions, "until" | "onSample">) => Promise<unknown>;

/** More members in a larger arena, so that the density stays. */
const SCENARIOS = {
  swarm(times, options) {
    const { robots, size, target1, target2 } = DEFAULTS;
    const wider = Math.sqrt(times);
    const moved = ([x, y]: Point): Point => [x * wider, y * wider];
    const params = { robots: robots * times, size: size * wider, target1: moved(target1), target2: moved(target2) };
    return runScenario(swarm, { ...options, params });
  },
  corridor(times, options) {
    return runScenario(corridor, { ...options, params: { devices: 2000 * times, length: 2000 * times } });
  },
} satisfies Record<string, Run>;

export type Grown = keyof typeof SCENARIOS;

const [name, times, until] = JSON.parse(process.env.GROWTH_RUN ?? "") as [Grown, number, number];
const run: Run = SCENARIOS[name];
// Without this, compiling would count towards the small run and flatter the ratio.
for (let i = 0; i < (name === "swarm" ? 10 : 1); i++) await run(1, { until });
const start = cpuSeconds();
let [seconds, during] = [Number.NaN, Number.NaN];
await run(times, {
  until,
  onSample({ time }) {
    if (time === until) [seconds, during] = [cpuSeconds() - start, liveHeap()];
  },
});
// The baseline is taken afterwards, since a full collection throws compiled code away.
await run(1, { until: 0 });
console.log(JSON.stringify({ seconds, heap: during - liveHeap() } satisfies GrowthRun));
