import { agent, DeniedError, LeaseLostError, SessionLostError, TimeoutError, where } from "scel";
import { runScenario, verify } from "scel/sim";
import { afterEach, expect, test, vi } from "vitest";
import { scopeOf } from "#agents";
import { BREAKS } from "./fault-breaks.ts";

const SLOW = { timeout: 120_000 };
const FROM = { from: "queue" };
const TO = { to: "queue" };

afterEach(() => vi.restoreAllMocks());

function tolerate(error) {
  if (![TimeoutError, SessionLostError, LeaseLostError, DeniedError].some((kind) => error instanceof kind)) throw error;
}

const counting = (used = 0, refuses = false) => ({
  used,
  decide: () => (refuses ? "deny" : "permit"),
  next: () => counting(used + 1),
});

/** A durable queue, and a runtime for each agent. `broken` says what must never be so, and `kept` what must at the end. */
function ensemble({
  tuples = [],
  policies = {},
  latency = 0,
  durable = true,
  agents,
  broken = () => false,
  kept = () => true,
}) {
  return {
    until: 2000,
    world: () => ({ sessionTimeout: 3000, latency, spread: true }),
    setup(sim) {
      const queue = sim.component({ id: "queue", durable, tuples, policy: policies.queue });
      const handles = { queue };
      const seen = {
        got: [],
        signals: [],
        now: () => sim.now,
        stored: (kind) =>
          scopeOf(queue)
            .member.repository.all()
            .flatMap(({ tuple }) => (tuple[0] === kind ? [String(tuple)] : [])),
        charged: (id) => scopeOf(handles[id]).member.policy.used,
      };
      for (const [id, body] of Object.entries(agents))
        handles[id] = sim.component({
          id,
          policy: policies[id],
          agents: [agent("main", (self) => body(self, seen).catch(tolerate))()],
        });
      return { broken: () => +broken(seen), kept: () => +kept(seen) };
    },
    invariants: { safe: ({ broken }) => broken === 0 },
    goals: { kept: ({ kept }) => kept === 1 },
  };
}

const hasTwins = (list) => new Set(list).size < list.length;

const putsOnce = (durable) =>
  ensemble({
    durable,
    agents: { producer: async (self) => self.put(["item", await self.fresh()], TO) },
    broken: ({ stored }) => hasTwins(stored("item")),
  });

/** The grant arrives at the very instant of the timeout. */
const racesItsTimeout = (more) =>
  ensemble({
    tuples: [["item"]],
    latency: 10,
    agents: {
      async getter(self, { got }) {
        got.push(await self.get(["item"], { ...FROM, timeout: 40 }));
      },
    },
    kept: ({ got, stored }) => got.length + stored("item").length === 1,
    ...more,
  });

async function worker(self, { got, signals }) {
  const work = async (_job, { signal }) => {
    signals.push(signal);
    await self.sleep(5000);
    signals.splice(signals.indexOf(signal), 1);
    got.push("job");
  };
  for (;;) await self.take(["job"], work, FROM).catch(tolerate);
}

/** For each break of the protocol, an ensemble in which it shows, and the faults that it takes. */
const TRAPS = {
  "forgets its repeats in a restart": [putsOnce(true), { crashes: 1 }],
  "keeps a grant that came too late": [racesItsTimeout(), {}],
  "drops a loan whose taker is gone": [
    { ...ensemble({ tuples: [["job"]], agents: { worker }, kept: ({ got }) => got.length > 0 }), until: 6000 },
    { crashes: 1 },
  ],
  "returns every tuple that it has granted": [racesItsTimeout(), {}],
  "refunds nothing for a put that was refused": [
    ensemble({
      policies: { queue: counting(0, true), producer: counting() },
      agents: { producer: (self) => self.put(["item"], TO) },
      kept: ({ charged }) => charged("producer") === 0,
    }),
    {},
  ],
  "refunds a holder nothing for a tuple that comes back": [
    racesItsTimeout({ policies: { queue: counting() }, kept: ({ got, charged }) => charged("queue") === got.length }),
    {},
  ],
  "lets a taker work on unheard": [
    ensemble({
      tuples: [["job"]],
      // With the note, the first worker has heard the queue later than the queue has heard it.
      agents: {
        first: (self, seen) => Promise.all([worker(self, seen), self.qry(["note"], FROM)]),
        async second(self, seen) {
          await self.sleep(400);
          await self.put(["note"], TO);
          await worker(self, seen);
        },
      },
      broken: ({ signals }) => signals.filter(({ aborted }) => !aborted).length > 1,
    }),
    { partitions: 1 },
  ],
  "offers a tuple to each waiter of a dead peer": [
    ensemble({
      agents: {
        herd: (self) => Promise.all([1, 2, 3].map(() => self.get(["item"], FROM))),
        async live(self, { got }) {
          if (self.now() > 0) return;
          await self.sleep(100);
          await self.put(["item"], TO);
          const start = self.now();
          await self.get(["item"], FROM);
          got.push(self.now() - start);
        },
      },
      // A queue that is down holds a getter up for longer still.
      broken: ({ got }) => got.some((wait) => wait > 1500 && wait < 4000),
    }),
    { crashes: 1 },
  ],
  "counts a ttl from the arrival": [
    ensemble({
      agents: {
        async commander(self) {
          await self.put(["hello"], TO);
          await self.sleep(10);
          await self.put(["drive", self.now() + 300], { ...TO, ttl: 300 });
        },
      },
      broken: ({ stored, now }) => stored("drive").some((text) => now() > Number(text.split(",")[1])),
    }),
    { partitions: 1 },
  ],
  "stores a loan's puts in a later commit": [
    ensemble({
      tuples: [["job"]],
      agents: {
        async worker(self) {
          for (;;) await self.take(["job"], (_, loan) => loan.put(["result"]), FROM).catch(tolerate);
        },
      },
      kept: ({ stored }) => stored("result").length === 1,
    }),
    { crashes: 1 },
  ],
  "delivers a repeated frame again": [putsOnce(false), { partitions: 1 }],
};

test.each(BREAKS)("verify catches a protocol that %s", SLOW, async (name, _symptom, breakIt) => {
  const [scenario, faults] = TRAPS[name];
  const sound = await verify(scenario, { goal: "kept", runs: 100, ...faults });
  expect(sound.failure).toBe(null);
  breakIt();
  const { verdict, failure } = await verify(scenario, { goal: "kept", ...faults });
  expect({ verdict, threw: failure?.kind === "threw" }).toEqual({ verdict: "failed", threw: false });
});

/** It puts its result apart from the loan, so a crash can fall between the two. */
const squarer = agent("squarer", async (self) => {
  for (;;) await self.take(["job", Number], ([, n]) => self.put(["result", n, n * n], TO), FROM).catch(() => {});
});

const jobQueue = {
  until: 1000,
  setup(sim) {
    const queue = sim.component({ id: "queue", durable: true, tuples: [["job", 12]] });
    sim.component({ id: "w1", agents: [squarer()] });
    let results = 0;
    queue.watch(["result", Number, Number]).subscribe(() => results++);
    return { results: () => results };
  },
  invariants: { once: ({ results }) => results <= 1 },
};

test("one crash makes a worker without loan.put store its result twice", SLOW, async () => {
  expect((await verify(jobQueue, { spread: true })).verdict).toBe("proved");
  const { failure, schedule } = await verify(jobQueue, { spread: true, crashes: 1 });
  expect(failure).toMatchObject({ kind: "invariant", name: "once" });
  const story = failure.steps.map(({ component, action }) => `${component}: ${action}`);
  expect(story.filter((row) => row.includes("runtime"))).toEqual(["w1: the runtime crashes", "w1: the runtime starts"]);
  expect(story.filter((row) => row === 'queue: gains ("result", 12, 144)')).toHaveLength(2);
  expect((await runScenario(jobQueue, { schedule })).broken).toEqual({ invariant: "once", time: failure.time });
});

/** Two agents in one runtime, which note what they have seen. */
const racing = (first, second, tuples = []) => ({
  until: 100,
  setup(sim) {
    sim.component({ id: "queue", tuples });
    const [a, b] = [first, second].map((body, n) => sim.component({ id: "ab"[n], agents: [agent("main", body)()] }));
    return { a: () => a.attribute("seen") ?? 0, b: () => b.attribute("seen") ?? 0 };
  },
});

test("the search tries both orders of a question and of what changes its answer", async () => {
  const asks = async (self) => self.setAttribute("seen", (await self.members(where`ready == true`)).length);
  const scenario = racing(asks, (self) => self.setAttribute("ready", true));
  for (const count of [0, 1]) {
    const { failure } = await verify({ ...scenario, goals: { as: ({ a }) => a === count } }, { goal: "as" });
    expect(failure.steps.find(({ action }) => action.startsWith("members")).result).toBe(count ? "nobody" : "b");
  }
});

test("the search tries both orders of two loans of different tuples, since their fences tell", async () => {
  const takes = (name) => (self) => self.take([name], (_, { fence }) => self.setAttribute("seen", fence), FROM);
  const scenario = racing(takes("x"), takes("y"), [["x"], ["y"]]);
  for (const as of [({ a, b }) => a < b, ({ a, b }) => a > b])
    expect((await verify({ ...scenario, goals: { as } }, { goal: "as" })).verdict).toBe("failed");
});

test("in every schedule a tuple is gone at the instant of its ttl, and there at that of its delay", async () => {
  const puts = (self) => Promise.all([self.put(["x"], { ...TO, ttl: 50 }), self.put(["y"], { ...TO, delay: 50 })]);
  const looks = async (self) => {
    await self.sleep(50);
    self.setAttribute("seen", +(String(await self.qryAll([String], FROM)) === "y"));
  };
  const scenario = { ...racing(puts, looks), goals: { as: ({ b }) => b === 1 } };
  expect((await verify(scenario, { goal: "as" })).verdict).toBe("proved");
});
