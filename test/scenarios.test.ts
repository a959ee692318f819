import { runScenario } from "scel/sim";
import { expect, test } from "vitest";
import jobs from "../scenarios/jobs/index.ts";
import philosophers from "../scenarios/philosophers/index.ts";
import swarm from "../scenarios/swarm/index.ts";

const until = 1_500_000;
const series = ({ samples }, metric) => samples.map(({ metrics }) => metrics[metric]);

test.each([1, 2, 3])("robots that have found their target stay there, and tell no lies (seed %i)", async (seed) => {
  let found;
  const result = await runScenario(swarm, {
    seed,
    until,
    onSample({ metrics }, sim) {
      found = sim.components.filter((robot) => robot.attribute("behaviour") === "found").length / 50;
      expect(metrics.arrived).toBeGreaterThanOrEqual(found);
    },
  });
  expect(found).toBeGreaterThan(0.5);
  expect(result.goals.quarter).toBeGreaterThan(0);
  expect(result.metrics.misled).toBe(0);
});

test("without a radio nobody is informed, and fewer arrive", async () => {
  const [alone, together] = [
    await runScenario(swarm, { until, params: { range: 0 } }),
    await runScenario(swarm, { until }),
  ];
  expect(Math.max(...series(alone, "informed"))).toBe(0);
  expect(alone.metrics.arrived).toBeLessThan(together.metrics.arrived);
});

test("a low battery stops a robot for good", async () => {
  const result = await runScenario(swarm, { until: 500_000, params: { drain: 0.01 } });
  expect(new Set(series(result, "arrived").slice(110)).size).toBe(1);
  expect(result.metrics).toMatchObject({ searching: 0, informed: 0 });
});

test("intruders mislead the swarm and read its targets, unless the policy keeps them out", async () => {
  const run = (params) => runScenario(swarm, { until, params });
  const [calm, guarded, open] = [
    await run({}),
    await run({ intruders: 1 }),
    await run({ intruders: 1, guarded: false }),
  ];
  expect(series(guarded, "arrived")).toEqual(series(calm, "arrived"));
  expect(guarded.metrics).toMatchObject({ misled: 0, leaks: 0 });
  expect(guarded.metrics.denials).toBeGreaterThan(100);
  expect(open.metrics).toMatchObject({ leaks: 1, denials: 0 });
  expect(open.metrics.misled).toBeGreaterThan(0.25);
  expect(open.metrics.arrived).toBeLessThan(calm.metrics.arrived);
});

test("every job is done once although some are botched, unless nobody has its skill", async () => {
  const { metrics } = await runScenario(jobs);
  expect(metrics).toMatchObject({ done: 1, open: 0 });
  expect(metrics.botched).toBeGreaterThan(0);
  expect((await runScenario(jobs, { params: { workers: 2 }, until: 3_600_000 })).metrics.open).toBeGreaterThan(40);
});

test("the philosophers all eat, never two neighbours at once, and deadlock only with endless patience", async () => {
  const onSample = (_sample, sim) => {
    const eating = sim.components.slice(1).map((diner) => diner.attribute("eating"));
    expect(eating.some((each, seat) => each && eating.at(seat - 1))).toBe(false);
  };
  expect((await runScenario(philosophers, { onSample })).metrics.fewestMeals).toBeGreaterThan(50);
  const stuck = await runScenario(philosophers, { params: { patience: Infinity } });
  expect([stuck.goals.allFed, stuck.waiting.length]).toEqual([null, 5]);
});
