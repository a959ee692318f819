import type { Grown, GrowthRun } from "./growth-run.ts";
import type { Finding } from "./measure.ts";
import { printedBy } from "./standalone.ts";

const MOST = 12;
/** The whole of the swarm, and the start of the corridor, whose rounds all cost about the same. */
const DURATIONS: readonly (readonly [Grown, number])[] = [
  ["swarm", 4_000_000],
  ["corridor", 10_000],
];

function grew(name: string, large: number, small: number, unit: string): Finding {
  return {
    name,
    figure: (large / small).toFixed(1),
    target: `≤ ${MOST}`,
    met: large / small <= MOST,
    detail: `${large.toFixed(2)} against ${small.toFixed(2)} ${unit}`,
  };
}

export async function* growth(): AsyncIterable<Finding> {
  for (const [name, until] of DURATIONS) {
    const run = (times: number): GrowthRun =>
      printedBy(new URL("growth-run.ts", import.meta.url), { GROWTH_RUN: JSON.stringify([name, times, until]) });
    const [small, large] = [run(1), run(10)];
    yield grew(`${name} at ten times its size: time`, large.seconds, small.seconds, "CPU seconds");
    yield grew(`${name} at ten times its size: live heap`, large.heap, small.heap, "MB");
  }
}
