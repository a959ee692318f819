import { readFileSync } from "node:fs";
import { join } from "node:path";
import { agent, where } from "scel";
import { runScenario, verify } from "scel/sim";
import { expect, test } from "vitest";
import { folder } from "./processes.ts";
import { philosophers, RACES } from "./races.ts";

const SLOW = { timeout: 60_000 };

/** What a replay shows of a failure. */
async function replayed(scenario, schedule) {
  const result = await runScenario(scenario, { schedule }).catch((error) => ({ threw: error.agent }));
  return result.threw ?? result.broken?.invariant ?? (result.goals.done === null ? "done" : "nothing");
}

test.each(Object.entries(RACES))(
  "it finds %s, and proves the mended twin",
  SLOW,
  async (_name, [failure, scenario]) => {
    const found = await verify(scenario, { goal: "done", time: 30_000 });
    expect(found).toMatchObject({ verdict: "failed", failure: { name: failure }, notes: [] });
    expect(await replayed(scenario, JSON.parse(JSON.stringify(found.schedule)))).toBe(failure);
    if (scenario !== philosophers)
      expect(await runScenario(scenario)).toMatchObject({ broken: null, goals: { done: expect.any(Number) } });
    const mended = await verify(scenario, { goal: "done", time: 30_000, params: { mended: true } });
    expect(mended).toMatchObject({ verdict: "proved", failure: null, schedule: null, cutOff: [] });
    expect(mended.schedules).toBeLessThanOrEqual(10_000);
  },
);

test("a story has few switches, tells of reads that found nothing, and ends where the invariant broke", async () => {
  const [, scenario] = RACES["a flag that is put before its data"];
  const { failure } = await verify(scenario);
  expect(failure.steps.map(({ component, action, result }) => `${component}: ${action} ${result}`.trim())).toEqual([
    'writer: put ("ready") to "board" stored',
    'reader: tryQry ("nothing") nothing',
    'reader: tryQry ("nothing") nothing',
    'reader: qry ("ready") from "board" ("ready")',
    'reader: tryQry ("data", ?:number) from "board" nothing',
    "reader: wrong = true",
  ]);
  expect(failure).toMatchObject({ kind: "invariant", time: 0, metrics: { wrong: 1 } });
});

test("a deadlock ends in who waits for what", async () => {
  const { failure } = await verify(RACES["two locks in either order"][1], { goal: "done" });
  expect(failure.steps.filter(({ result }) => result === "waits")).toHaveLength(2);
  expect(failure.waiting).toEqual([
    { component: "a", agent: "main", waitsFor: 'get ("blue") from "board"' },
    { component: "b", agent: "main", waitsFor: 'get ("red") from "board"' },
  ]);
});

const crowd = (count, body, more = {}) => ({
  until: 1000,
  setup(sim) {
    sim.component({ id: "board", tuples: [["token"]] });
    const all = Array.from({ length: count }, (_, n) =>
      sim.component({ id: `r${n}`, agents: [agent("main", body)(n)] }),
    );
    return { bad: () => all.filter((each) => each.attribute("bad")).length };
  },
  invariants: { good: ({ bad }) => bad === 0 },
  ...more,
});

test("actions on different components, or on tuples that no template shares, take one schedule", async () => {
  const apart = async (self, n) => {
    await self.put(["mine", 1]);
    await self.put(["slot", n, 1], { to: "board" });
    await self.qry(["token"], { from: "board" });
    await self.get(["slot", n, Number], { from: "board" });
    self.setAttribute("bad", false);
  };
  expect(await verify(crowd(8, apart))).toMatchObject({ verdict: "proved", schedules: 1 });
});

/** Everyone contends for a token, which no search can exhaust. Before that, two robots have a race that needs five switches. */
async function busy(self, n) {
  const seen = async (stage) => Boolean(await self.tryQry(["stage", stage], { from: "r7" }));
  if (n === 7) for (const stage of [1, 2, 3]) await self.put(["stage", stage]);
  if (n === 31) self.setAttribute("bad", (await seen(1)) && !(await seen(2)) && (await seen(2)) && !(await seen(3)));
  for (let round = 0; round < 3; round++) await self.put(await self.get(["token"], { from: "board" }), { to: "board" });
}

test(
  "samples find a deep fault in an ensemble that is too large to search, and the story leaves the others out",
  SLOW,
  async () => {
    const { verdict, failure, sampled } = await verify(crowd(40, busy), { time: 40_000 });
    expect({ verdict, sampled: sampled > 0 }).toEqual({ verdict: "failed", sampled: true });
    expect(new Set(failure.steps.map(({ component }) => component))).toEqual(new Set(["r7", "r31"]));
  },
);

test("whatever is cut off gives passed, with the reason", SLOW, async () => {
  const passed = async (scenario, options) => {
    const { verdict, cutOff, schedules } = await verify(scenario, options);
    expect(verdict).toBe("passed");
    return `${schedules} ${cutOff}`;
  };
  const ask = (self) => self.tryQry(["token"], { from: "board" });
  expect(await passed(crowd(6, busy), { runs: 50 })).toMatch(/^50 The budget of 50 schedules/);
  expect(await passed(crowd(6, busy), { time: 200 })).toMatch(/The time of 200 ms/);
  expect(await passed(crowd(6, busy), { signal: AbortSignal.timeout(100) })).toMatch(/interrupted/);
  expect(await passed(crowd(1, ask, { world: () => ({ latency: [1, 2] }) }), { spread: true, runs: 20 })).toMatch(
    /only sampled/,
  );
  expect(
    await passed(
      crowd(1, () => new Promise(() => {})),
      { runs: 5 },
    ),
  ).toMatch(/promise from outside/);
  const polls = async (self, n) => {
    if (n === 0) await self.put(["go"], { to: "board" });
    else while (!(await self.tryQry(["go"], { from: "board" })));
  };
  expect(await passed(crowd(3, polls), { runs: 300 })).toMatch(/^300 /);
});

test("a run that does not repeat under its own schedule is an error", async () => {
  let runs = 0;
  const unrepeatable = [
    (self) => self.put(["value", Math.random()]),
    (self) => self.setAttribute("bad", ++runs === 1),
    async (self) => {
      if (++runs > 20) await self.put(["late"]);
      for (let i = 0; i < 3; i++) await self.put(await self.get(["token"], { from: "board" }), { to: "board" });
    },
  ];
  for (const body of unrepeatable) {
    runs = 0;
    await expect(verify(crowd(2, body))).rejects.toThrow(/does not repeat under its own schedule.*self\.random/);
  }
});

test("a race on a variable that agents share is found, although the search cannot see it", async () => {
  const scenario = {
    until: 10,
    setup(sim) {
      let first;
      const claim = agent("claim", (self) => {
        first ??= self.id;
      });
      for (const id of ["a", "b"]) sim.component({ id, agents: [claim()] });
      return { a: () => +(first === "a") };
    },
    goals: { a: ({ a }) => a === 1 },
  };
  expect(await verify(scenario, { goal: "a" })).toMatchObject({
    verdict: "failed",
    notes: [expect.stringMatching(/share state/)],
  });
});

test.each([
  [
    "a counter",
    (_sim, state) => async (self) => {
      state.inside++;
      await self.put(["work"]);
      state.inside--;
    },
  ],
  [
    "a subscriber to events",
    (sim, state, id) => {
      sim.events.subscribe(({ type, component, value }) => {
        if (type === "attribute" && component === id) state.inside += value ? 1 : -1;
      });
      return async (self) => {
        self.setAttribute("inside", true);
        await self.put(["work"]);
        self.setAttribute("inside", false);
      };
    },
  ],
])("the search itself sees an invariant over %s", async (_name, bodyOf) => {
  const scenario = {
    until: 10,
    setup(sim) {
      const state = { inside: 0 };
      ["a", "b"].forEach((id, n) => {
        const body = bodyOf(sim, state, id);
        const late = async (self) => {
          for (let i = 0; i < 3 * n; i++) await self.put(["wait"]);
          await body(self);
        };
        sim.component({ id, agents: [agent("main", late)()] });
      });
      return { inside: () => state.inside };
    },
    invariants: { mutex: ({ inside }) => inside <= 1 },
  };
  expect((await runScenario(scenario)).broken).toBe(null);
  expect(await verify(scenario)).toMatchObject({ verdict: "failed", sampled: 0, notes: [] });
});

test(
  "frames that are late let two robots claim at once, and the schedule keeps only the delays that matter",
  SLOW,
  async () => {
    const claim = async (self, n) => {
      await self.sleep(15 * n);
      if (await self.tryQry(["inside"], { from: where`true` })) return;
      await self.put(["inside"]);
      self.setAttribute("bad", n === 1);
    };
    const scenario = crowd(2, claim, { world: () => ({ latency: [5, 20] }) });
    expect((await verify(scenario)).verdict).toBe("proved");
    const { verdict, schedule, failure } = await verify(scenario, { spread: true });
    expect(verdict).toBe("failed");
    expect(Object.keys(schedule.delays).length).toBeLessThanOrEqual(2);
    expect(failure.steps.some(({ component }) => component === "the network")).toBe(true);
    expect((await runScenario(scenario, { schedule })).broken).toEqual({ invariant: "good", time: failure.time });
  },
);

test("a saved schedule carries its options, and is refused where it does not fit", async () => {
  const [, scenario] = RACES["the wrong lock"];
  const save = join(folder(), "lock.json");
  const { schedule } = await verify(scenario, { save, seed: 7, range: Infinity, until: 50 });
  expect(JSON.parse(readFileSync(save, "utf8"))).toEqual(schedule);
  expect(await runScenario(scenario, { schedule: save })).toMatchObject({ seed: 7, broken: { invariant: "mutex" } });
  await expect(runScenario(scenario, { schedule, params: { mended: true } })).rejects.toThrow(
    /does not fit this run: its step \d+ is "/,
  );
  await expect(runScenario(scenario, { schedule: { ...schedule, version: 2 } })).rejects.toThrow("format version 2");
  await expect(runScenario(scenario, { schedule: { ...schedule, steps: [{ time: 0 }] } })).rejects.toThrow(
    /damaged.*steps\/0/,
  );
});

test("a schedule of format 1 still replays", async () => {
  const schedule = {
    ...{ type: "schedule", version: 1, failure: { kind: "invariant", name: "right" }, seed: 1, until: 5000 },
    ...{ spread: false, crashes: 0, partitions: 0, params: { mended: false }, world: {}, delays: {} },
    steps: [{ time: 0, order: ["writer/main", ...Array(5).fill("reader/main")] }],
  };
  const { broken } = await runScenario(RACES["a flag that is put before its data"][1], { schedule });
  expect(broken).toEqual({ invariant: "right", time: 0 });
});

test("bad questions are refused", async () => {
  const scenario = crowd(1, () => {}, { goals: { done: () => true } });
  await expect(verify(scenario, { goal: "doen" })).rejects.toThrow('did you mean "done"');
  await expect(verify(scenario, { crashes: 1 })).rejects.toThrow("no runtime to crash");
  await expect(verify(scenario, { runs: 0 })).rejects.toThrow("runs must be");
  await expect(verify({ ...scenario, invariants: { typo: ({ bda }) => bda === 0 } })).rejects.toThrow(
    'did you mean "bad"',
  );
});

test("a promise that the scenario leaves without a handler does not hide a deadlock", async () => {
  const scenario = {
    until: 10,
    setup(sim) {
      let done = 0;
      void sim
        .component({ id: "board" })
        .get(["never"])
        .then(() => done++);
      return { done: () => done };
    },
    goals: { done: ({ done }) => done === 1 },
  };
  expect((await verify(scenario, { goal: "done" })).verdict).toBe("failed");
});

test("Math.random rules a proof out even where the runs agree, and is left as it was", async () => {
  const { random } = Math;
  const { verdict, cutOff } = await verify(
    crowd(1, (self) => self.setAttribute("bad", Math.random() > 1)),
    { runs: 5 },
  );
  expect([verdict, cutOff, Math.random]).toEqual(["passed", [expect.stringContaining("Math.random")], random]);
});

test("allowing a fault gives the schedules without one no more time", async () => {
  const late = crowd(1, (self) => self.sleep(2000).then(() => self.setAttribute("bad", true)), {
    invariants: {},
    goals: { g: ({ bad }) => bad === 1 },
  });
  expect((await verify(late, { goal: "g", spread: true, partitions: 1 })).failure).toMatchObject({
    kind: "goal",
    time: 1000,
  });
});

test("a proof over a lossy radio or moving bodies says what it leaves out", async () => {
  const lossy = crowd(2, (self) => self.broadcast(["hello"]), { world: () => ({ loss: 0.5 }) });
  expect((await verify(lossy)).assumptions.join()).toMatch(/broadcasts .* lost or late/);
  const deaf = crowd(2, (self, n) => (n === 0 ? self.broadcast(["hello"]) : self.get(["hello"], { timeout: 5 })), {
    world: () => ({ loss: 1 }),
  });
  expect((await verify(deaf)).failure.steps).toContainEqual(
    expect.objectContaining({ component: "the network", result: "lost" }),
  );
  const moving = { until: 10, setup: (sim) => void sim.body({ position: [0, 0], velocity: [1, 0] }) };
  expect((await verify(moving)).assumptions.join()).toMatch(/while bodies move/);
});
