import { agent, countOf, fromTuples, sensor, where } from "scel";
import { createSimulation, verify } from "scel/sim";
import { expect, test } from "vitest";

const JOB = ["job", Number];
const total = fromTuples(JOB, (jobs) => jobs.map(([, n]) => n));

test("they follow puts, gets and loans, and a waiting until or predicate sees that at once", async () => {
  const sim = createSimulation({});
  const queue = sim.component({ id: "q", attributes: { backlog: countOf(JOB), jobs: total } });
  const worker = sim.component({ id: "w" });
  const state = () => [queue.attribute("backlog"), queue.attribute("jobs")];
  expect(state()).toEqual([0, []]);
  const [busy, found] = [queue.until(where`backlog >= 3`), worker.qry(JOB, { from: where`backlog == 2` })];
  for (const tuple of [["job", 1], ["other"], ["job", 2], ["job", 3]]) await queue.put(tuple);
  expect([await busy, await found]).toEqual([undefined, ["job", 1]]);
  await worker
    .take(JOB, () => Promise.reject(state()), { from: "q" })
    .catch((during) => expect(during).toEqual([2, [2, 3]]));
  expect(state()).toEqual([3, [2, 3, 1]]);
  await worker.getAll(JOB, { from: "q" });
  expect(state()).toEqual([0, []]);
  expect(() => queue.setAttribute("backlog", 1)).toThrow("follows a tuple");
  expect(() => fromTuples(JOB)).toThrow("the second argument of fromTuples must be a function");
});

test("a sensor's readings never count twice", async () => {
  const sim = createSimulation({});
  const values = [];
  sim.events.subscribe(({ type, value }) => type === "attribute" && values.push(value));
  const sensors = [sensor(() => (sim.now < 250 ? ["job", sim.now] : undefined), { every: 100 })];
  sim.component({ id: "r", attributes: { count: countOf(JOB), jobs: total }, sensors });
  await sim.run({ until: 400 });
  expect(values).toEqual([[100], [200], 0, []]);
});

test("a durable component's come back after a crash, from one call of reduce", async () => {
  const sim = createSimulation({});
  const runtime = sim.runtime({ store: true });
  let calls = 0;
  const attributes = { backlog: countOf(JOB), calls: fromTuples(JOB, () => ++calls) };
  const queue = runtime.component({
    id: "q",
    durable: true,
    attributes,
    tuples: [
      ["job", 1],
      ["job", 2],
    ],
  });
  await sim.run(sim.component({ id: "client" }).put(["job", 3], { to: "q" }));
  sim.restart(runtime);
  expect(queue.attributes).toEqual({ id: "q", backlog: 3, calls: 3 });
});

test("verify finds the order in which a count passes its bound", async () => {
  const visit = agent("visit", async (self, wait) => {
    for (let i = 0; i < wait; i++) await self.put(["idle"]);
    await self.put(["job", wait], { to: "q" });
    await self.get(["job", wait], { from: "q" });
  });
  const setup = (sim) => {
    const queue = sim.component({ id: "q", attributes: { backlog: countOf(JOB) } });
    for (const wait of [0, 3]) sim.component({ id: `r${wait}`, agents: [visit(wait)] });
    return { backlog: () => queue.attribute("backlog") };
  };
  const result = await verify({ until: 10, setup, invariants: { short: ({ backlog }) => backlog < 2 } });
  expect(result).toMatchObject({ verdict: "failed", sampled: 0, notes: [] });
});
