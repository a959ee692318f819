import { actuator, agent, sensor, where } from "scel";
import { createSimulation, runScenario } from "scel/sim";
import { expect, test } from "vitest";

const seeds = (count) => Array.from({ length: count }, (_, i) => i + 1);

async function winnerOf(options, wait) {
  const sim = createSimulation(options);
  sim.component({ id: "floor", tuples: [["item"]] });
  const grab = agent("grab", async (self) => {
    if (wait > 0) await self.sleep(wait);
    self.setAttribute("won", Boolean(await self.tryGet(["item"], { from: "floor" })));
  });
  const robots = seeds(4).map((n) => sim.component({ id: `r${n}`, agents: [grab()] }));
  await sim.run({ until: 1000 });
  return robots.findIndex((robot) => robot.attribute("won"));
}

test.each([0, 100])("with shuffle, each of four equal robots is first about as often, after %i ms", async (wait) => {
  const wins = [0, 0, 0, 0];
  for (const seed of seeds(400)) wins[await winnerOf({ seed, shuffle: true }, wait)]++;
  expect(Math.min(...wins)).toBeGreaterThan(70);
  for (const seed of seeds(5)) {
    expect(await winnerOf({ seed }, wait)).toBe(0);
    expect(await winnerOf({ seed, shuffle: true }, wait)).toBe(await winnerOf({ seed, shuffle: true }, wait));
  }
});

test("shuffle orders simultaneous timers too, and repeats and cancels them as ever", async () => {
  const orders = new Set();
  for (const seed of seeds(60)) {
    const sim = createSimulation({ seed, shuffle: true });
    const log = [];
    for (const name of "ab") sim.at(10, () => log.push(name));
    const cancel = sim.every(10, () => log.push("tick"));
    sim.at(25, cancel);
    await sim.run();
    expect(log.toSorted()).toEqual(["a", "b", "tick", "tick"]);
    orders.add(String(log));
  }
  expect(orders.size).toBe(6);
});

test.each([{ shuffle: true }, { spread: true }, { shuffle: true, spread: true }])(
  "with %j, the oldest match, the longest waiter and an agent's own order still hold",
  async (options) => {
    for (const seed of seeds(20)) {
      const sim = createSimulation({ seed, ...options });
      sim.component({ id: "board" });
      const got = [];
      const waiter = agent("waiter", async (self, n) => {
        await self.sleep(n);
        got[n] = (await self.get(["item", Number], { from: "board" }))[1];
      });
      const writer = agent("writer", async (self) => {
        await self.sleep(10);
        await Promise.all([0, 1, 2, 3, 4].map((n) => self.put(["item", n], { to: "board" })));
      });
      for (const n of [0, 1, 2]) sim.component({ id: `w${n}`, agents: [waiter(n)] });
      const last = sim.component({ id: "writer", agents: [writer()] });
      await sim.run({ until: 100 });
      expect([...got, (await sim.run(last.get(["item", Number], { from: "board" })))[1]]).toEqual([0, 1, 2, 3]);
      await sim.close();
    }
  },
);

test("with shuffle, actions still settle without a run, and a stop still cleans up", async () => {
  const sim = createSimulation({ shuffle: true });
  const log = [];
  const tidy = agent("tidy", async (self) => {
    self.onStop(async () => log.push(await self.put(["bye"])));
    await self.put(["hello"]);
    await self.get(["never"]).finally(() => log.push("unwound"));
  });
  const robot = sim.component({ id: "r", durable: true, agents: [tidy()] });
  expect(await robot.get(["hello"])).toEqual(["hello"]);
  await sim.run({ until: 1 });
  await sim.close();
  expect(log).toEqual(["unwound", 1]);
});

test("spread puts the latency between all components, and gives a durable one a store", async () => {
  const sim = createSimulation({ spread: true, latency: 10 });
  sim.component({ id: "a", durable: true, tuples: [["x"]] });
  const b = sim.component({ id: "b" });
  expect(await sim.run(b.qry(["x"], { from: where`true` }))).toEqual(["x"]);
  expect(sim.now).toBe(20);
  expect(() => createSimulation({ spread: "yes" })).toThrow("spread must be true or false");
});

/** `flicker` makes something true for no time at all, between two samples. */
const flickering = (flicker) => ({
  until: 5000,
  setup(sim) {
    const state = { on: false };
    const robot = flicker(sim, state);
    return { on: () => state.on || robot?.attribute("on") === true };
  },
  invariants: { off: ({ on }) => on === 0 },
  goals: { late: () => false },
});
const after = (time, body) => [agent("main", async (self) => body(self, time > 0 && (await self.sleep(time))))()];
const toggle = (self) => {
  self.setAttribute("on", true);
  self.setAttribute("on", false);
};

test.each([
  ["a change of an attribute", 1500, (sim) => sim.component({ id: "r", agents: after(1500, toggle) })],
  ["an agent's first step", 0, (sim) => sim.component({ id: "r", agents: after(0, toggle) })],
  ["a timer", 1500, (sim, state) => void [true, false].map((on) => sim.at(1500, () => Object.assign(state, { on })))],
  [
    "an action",
    1500,
    (sim, state) =>
      sim.component({
        id: "r",
        actuators: [actuator(["lamp", Boolean], ([, on]) => Object.assign(state, { on }))],
        sensors: [sensor(() => ["lit", state.on], { every: 400 })],
        agents: after(1500, (self) => Promise.all([self.put(["lamp", true]), self.put(["lamp", false])])),
      }),
  ],
])("an invariant that %s breaks ends the run there", async (_name, time, flicker) => {
  const result = await runScenario(flickering(flicker));
  expect(result).toMatchObject({ time, broken: { invariant: "off", time }, metrics: { on: 1 } });
  expect(result.samples.at(-1).time).toBe(time);
});

test("invariants that hold do not change a run", async () => {
  const scenario = flickering((sim) =>
    sim.component({ id: "r", agents: after(10, (self) => self.put(["x", self.random()])) }),
  );
  const [judged, plain] = [await runScenario(scenario), await runScenario({ ...scenario, invariants: undefined })];
  expect(judged).toEqual({ ...plain, broken: null });
});

test("a faulty invariant is named", async () => {
  const run = (invariants) => runScenario({ ...flickering(() => {}), invariants });
  await expect(run({ typo: ({ onn }) => onn === 0 })).rejects.toThrow(
    'invariant "typo" at 0 ms: there is no metric "onn"',
  );
  await expect(run({ late: async () => false })).rejects.toThrow("must return true or false, not a Promise");
  await expect(run({ off: true })).rejects.toThrow('invariant "off" must be a function');
});
