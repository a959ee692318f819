import { type Finding, median, ratioOf, whole } from "./measure.ts";
import type { RobotsRun } from "./robots-run.ts";
import { printedBy } from "./standalone.ts";

const ROUNDS = 3;
/** ARGoS's peak at 10,000 robots. */
const MOST_MB = 267;

/** Robots, and the simulated milliseconds between which their steps are timed. */
const SMALL = [1000, 10_000, 110_000];
const LARGE = [10_000, 5000, 25_000];

const run = (size: readonly number[]): RobotsRun =>
  printedBy(new URL("robots-run.ts", import.meta.url), { ROBOTS_RUN: JSON.stringify(size) });

export async function* robots(): AsyncIterable<Finding> {
  const rounds = Array.from({ length: ROUNDS }, () => ({ small: run(SMALL), large: run(LARGE) }));
  const [small, large] = [median(rounds.map(({ small }) => small.rate)), median(rounds.map(({ large }) => large.rate))];
  yield ratioOf("robot steps among 10,000 robots, against 1,000", large, small);
  const peak = Math.max(...rounds.map(({ large }) => large.peak));
  const { cruising = 0, blocked = 0 } = rounds[0]?.large ?? {};
  yield {
    name: "peak resident memory of 10,000 robots, in MB",
    figure: whole(peak),
    target: `≤ ${MOST_MB}`,
    met: peak <= MOST_MB,
    detail: `at the end ${whole(100 * cruising)}% drive straight on, and ${whole(100 * blocked)}% are blocked`,
  };
}
