import { agent } from "scel";
import { scenario, verify as verifyScenario } from "scel/sim";
import { cpuSeconds, ensure, type Finding, median, whole } from "./measure.ts";

const RUNS = 10_000;
const ROUNDS = 5;
const LEAST_RATE = 5000;

const clerk = agent("clerk", async (self) => {
  await self.put(["present", self.id], { to: "desk" });
  const [, count] = await self.get(["count", Number], { from: "desk" });
  await self.put(["count", count + 1], { to: "desk" });
  await self.tryQry(["present", String], { from: "desk" });
  await self.get(["present", self.id], { from: "desk" });
  self.setAttribute("done", true);
});

/** Four agents of five actions each, which race for so much that the search goes on for longer than it is timed. */
const clerks = scenario({
  until: 1000,
  setup(sim) {
    sim.component({ id: "desk", tuples: [["count", 0]] });
    const all = [1, 2, 3, 4].map((n) => sim.component({ id: `c${n}`, agents: [clerk()] }));
    return { done: () => all.filter((each) => each.attribute("done")).length };
  },
  goals: { done: ({ done }) => done === 4 },
});

export async function* verify(): AsyncIterable<Finding> {
  const rates: number[] = [];
  let sampled = 0;
  // The first round only warms up.
  for (let round = 0; round <= ROUNDS; round++) {
    const start = cpuSeconds();
    const result = await verifyScenario(clerks, { goal: "done", runs: RUNS });
    ensure(result.verdict === "passed" && result.schedules === RUNS, "every schedule to pass");
    if (round > 0) rates.push(RUNS / (cpuSeconds() - start));
    sampled = result.sampled;
  }
  yield {
    name: "schedules a CPU second, of a program of twenty actions",
    figure: whole(median(rates)),
    target: `≥ ${whole(LEAST_RATE)}`,
    met: median(rates) >= LEAST_RATE,
    detail: `${whole(RUNS - sampled)} searched and ${whole(sampled)} sampled in each round`,
  };
}
