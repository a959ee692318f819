import { setTimeout as realDelay } from "node:timers/promises";
import { agent, LimitError, sensor, TimeoutError, where } from "scel";
import { createSimulation } from "scel/sim";
import { expect, test, vi } from "vitest";

test("time jumps from event to event, in order, and a run may be continued", async () => {
  const sim = createSimulation();
  const log = [];
  const ticker = agent("ticker", async (self, period) => {
    for (;;) {
      await self.sleep(period);
      await Promise.all([Promise.resolve().then(() => {}), (async () => {})()]);
      log.push(`${period}@${self.now()}`);
    }
  });
  sim.component({ id: "c", agents: [ticker(20), ticker(30)] });
  sim.at(25, () => log.push(`at@${sim.now}`));
  sim.at(26, () => log.push("cancelled"))();
  const stop = sim.every(35, () => log.push(`every@${sim.now}`));
  await sim.run({ until: 45 });
  expect(sim.now).toBe(45);
  stop();
  await sim.run({ until: 70 });
  expect(log).toEqual(["20@20", "at@25", "30@30", "every@35", "20@40", "30@60", "20@60"]);
  await expect(sim.run({ until: 10 })).rejects.toThrow("times are absolute");
});

test("actions settle without a run, and timeouts are virtual", async () => {
  const sim = createSimulation();
  const c = sim.component({
    id: "c",
    agents: [agent("echo", async (self) => self.put(["pong", (await self.get(["ping", Number]))[1]]))()],
  });
  await realDelay(1);
  await c.put(["ping", 1]);
  expect(await c.get(["pong", Number])).toEqual(["pong", 1]);
  await expect(sim.run(c.get(["never"], { timeout: 86_400_000 }))).rejects.toThrow(TimeoutError);
  expect(sim.now).toBe(86_400_000);
});

test("a run for a promise that nothing can settle says who waits for what", async () => {
  const sim = createSimulation();
  const stuck = agent("stuck", (self) => self.get(["job", Number], { from: where`role == "queue"` }));
  const done = sim.component({ id: "w" }).run(stuck());
  await expect(sim.run(done)).rejects.toThrow(
    'stuck of "w" waits for get ("job", ?:number) from where role == "queue"',
  );
  sim.every(10, () => {});
  await expect(sim.run(done, { until: 100 })).rejects.toThrow("has not settled by 100 ms");
});

test("each component draws from its own stream", async () => {
  const draws = async (seed, ids) => {
    const sim = createSimulation({ seed });
    const all = ids.map((id) => sim.component({ id }));
    return Promise.all(all.map(async (c) => [c.random(), c.random(), await c.fresh()].join()));
  };
  const [a, b] = await draws(1, ["a", "b"]);
  const [extra, b2, a2, twin] = await draws(1, ["extra", "b", "a", "a"]);
  expect([a2, b2]).toEqual([a, b]);
  expect(new Set([a, b, extra, twin, ...(await draws(2, ["a"]))]).size).toBe(5);
});

test("random numbers are spread evenly over [0, 1)", () => {
  const sim = createSimulation();
  const counts = new Array(10).fill(0);
  for (let i = 0; i < 100_000; i++) counts[Math.floor(sim.random() * 10)]++;
  expect(counts.filter((count) => Math.abs(count - 10_000) < 400)).toHaveLength(10);
});

test("a polled sensor reads at once and then on the virtual clock", async () => {
  const sim = createSimulation();
  const c = sim.component({ id: "c", sensors: [sensor(() => ["time", sim.now], { every: 100 })] });
  expect(await c.qryAll(["time", Number])).toEqual([["time", 0]]);
  await sim.run({ until: 250 });
  expect(await c.qryAll(["time", Number])).toEqual([["time", 200]]);
});

test("a run rejects when an agent or a callback throws, and can go on afterwards", async () => {
  const sim = createSimulation();
  const late = agent("late", async (self) => {
    await self.sleep(5);
    throw new Error("boom");
  });
  sim.component({ id: "c", agents: [late()] });
  sim.at(7, () => Promise.reject(new Error("bang")));
  await expect(sim.run({ until: 10 })).rejects.toThrow('agent "late" of component "c" failed: boom');
  expect(sim.now).toBe(5);
  await expect(sim.run({ until: 10 })).rejects.toThrow("bang");
  await sim.run({ until: 10 });
  expect(sim.now).toBe(10);
});

test.each([
  ["has ended", false],
  ["is busy", true],
])("an agent that acts after real time fails a run that %s", async (_name, busy) => {
  const printed = vi.spyOn(console, "error").mockImplementation(() => {});
  const sim = createSimulation();
  const dreamer = agent("dreamer", async (self) => {
    await realDelay(2);
    for (;;) await self.put(["awake"]).catch(() => {});
  });
  const c = sim.component({ id: "c", agents: [dreamer()] });
  if (busy) sim.every(1, () => {});
  await expect(sim.run({ until: 1e12 })).rejects.toThrow(
    /"dreamer" of component "c" failed: it acted after awaiting real time/,
  );
  expect(await c.qryAll(["awake"])).toEqual([]);
  printed.mockRestore();
});

test("a loop in which no time passes is an error and not a hang", async () => {
  const sim = createSimulation({ actionsPerInstant: 1000 });
  const spinner = agent("spinner", async (self) => {
    for (;;) await self.qry(["t"]).catch(() => {});
  });
  sim.component({ id: "c", tuples: [["t"]], agents: [spinner()] });
  await expect(sim.run({ until: 1 })).rejects.toMatchObject({ agent: "spinner", cause: expect.any(LimitError) });
});

test("a clean-up runs at the instant of the stop", async () => {
  const sim = createSimulation();
  let cleanedAt;
  const tidy = agent("tidy", async (self) => {
    self.onStop(async () => {
      await self.put(["stop"]);
      cleanedAt = self.now();
    });
    await self.sleep(Infinity);
  });
  const c = sim.component({ id: "c", agents: [tidy()] });
  sim.at(10, () => c.remove());
  sim.at(11, () => {});
  await sim.run();
  expect(cleanedAt).toBe(10);
});

test.each([
  [{ seed: 1.5 }, "seed must be a whole number"],
  [{ range: -1 }, "range must be a number of at least 0"],
  [{ arena: [0, 5] }, "arena must be [width, height]"],
  [{ rnage: 1 }, 'did you mean "range"?'],
])("the options %j are refused", (options, message) => {
  expect(() => createSimulation(options)).toThrow(message);
});

test.each([
  [
    "the work of a take",
    { tuples: [["job"]], agents: [agent("a", (self) => self.take(["job"], () => realDelay(2)))()] },
  ],
  ['agent "child"', { agents: [agent("a", (self) => self.run(agent("child", () => realDelay(2))()))()] }],
  ["sensors[0]", { sensors: [sensor(() => realDelay(2, ["t"]), { every: 1e9 })] }],
])("real time that comes in through %s fails the run", async (part, spec) => {
  const sim = createSimulation();
  sim.component({ id: "c", ...spec });
  sim.every(1, () => {});
  await expect(sim.run({ until: 1e8 })).rejects.toThrow(
    `${part} of component "c" failed: it acted after awaiting real time`,
  );
});

test("closing gives clean-ups their virtual time, inside a run or without one", async () => {
  const slow = agent("slow", async (self) => {
    self.onStop(() => self.sleep(10));
    await self.sleep(Infinity);
  });
  for (const close of [(sim) => sim.close(), (sim) => sim.run(sim.close())]) {
    const sim = createSimulation();
    sim.component({ id: "c", agents: [slow()] });
    await sim.run({ until: 5 });
    await close(sim);
    expect(sim.now).toBe(15);
  }
});
