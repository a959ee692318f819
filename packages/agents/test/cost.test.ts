// These count work and objects, and time nothing. `npm run bench cost` has the times.
import fc from "fast-check";
import { agent, createRuntime, where } from "scel";
import { sacpl } from "scel/policy";
import { createSimulation } from "scel/sim";
import { afterEach, expect, test, vi } from "vitest";
import { scopeOf } from "#agents";
import { Grid } from "../../knowledge/src/expression/grid.ts";
import { Decider } from "../../policy/src/decider.ts";
import { Pending } from "../src/actions/pending.ts";
import { ReadBranch } from "../src/actions/read-branch.ts";

afterEach(() => vi.restoreAllMocks());

const memberOf = (handle) => scopeOf(handle).member;
const quietly = (promise) => promise.catch(() => {});

/** How many times more often a method is called for ten times the size. `prepare` gives the part that counts. */
async function growth(prototype, method, size, prepare) {
  const counts = [];
  const original = prototype[method];
  for (const each of [size, 10 * size]) {
    const work = await prepare(each);
    let count = 0;
    prototype[method] = function (...args) {
      count++;
      return original.apply(this, args);
    };
    await work().finally(() => {
      prototype[method] = original;
    });
    counts.push(count);
  }
  expect(counts[0]).toBeGreaterThan(0);
  return counts[1] / counts[0];
}

function crowd(size, options = { range: 10 }) {
  const sim = createSimulation(options);
  const side = 10 * Math.sqrt(size);
  const place = () => [side * sim.random(), side * sim.random()];
  const all = Array.from({ length: size }, (_, n) =>
    sim.component({ id: `c${n}`, tuples: [["state", n]], attributes: { battery: 90, position: place() } }),
  );
  return { sim, all };
}

test.each([
  ["watches", (self) => self.watch(["hi"], { from: where`battery > 0` }).subscribe(), (self) => self.put(["hi"])],
  ["gets", (self) => quietly(self.get(["hi"], { from: where`battery < 20` })), (self) => self.put(["hi"])],
  [
    "queries that wait for an attribute",
    (self) => quietly(self.qry(["state", Number], { from: where`battery < 20` })),
    (self) => self.setAttribute("battery", 89),
  ],
])("in a crowd, a change costs only the %s nearby", async (_name, wait, change) => {
  const ratio = await growth(ReadBranch.prototype, "addresses", 200, (size) => {
    const { all } = crowd(size);
    for (const each of all) wait(each);
    return async () => {
      for (const each of all) await change(each);
    };
  });
  expect(ratio).toBeLessThan(12);
});

test("in a crowd, the longest waiter in reach is served, be it one that is cleaning up after its removal", async () => {
  const { sim, all } = crowd(100);
  const served = [];
  const wait = (self) => self.get(["hi"], { from: where`battery > 0` }).then(() => served.push(self.id));
  for (const each of all) quietly(wait(each));
  const at = (id, agents) => sim.component({ id, agents, attributes: { battery: 1, position: [-50, -50] } });
  const leaver = at("leaver", [agent("leaver", (self) => self.onStop(wait) && self.sleep(1e6))()]);
  const [holder, late] = [at("holder"), at("late")];
  await sim.run({ until: 1 });
  void leaver.remove();
  await sim.run({ until: 2 });
  quietly(wait(late));
  for (let n = 0; n < 3; n++) await holder.put(["hi"]);
  await sim.run({ until: 3 });
  expect(served).toEqual(["leaver", "late"]);
});

test.each([
  ["here", (sim) => sim],
  ["in another runtime", (sim) => sim.runtime()],
])("a moving robot's queued puts to a base %s cost one try each, and keep their order", async (_name, hostOf) => {
  const ratio = await growth(Pending.prototype, "attempt", 100, (size) => async () => {
    const sim = createSimulation({ range: 10 });
    const base = hostOf(sim).component({ id: "base", attributes: { position: [0, 0] } });
    const robot = sim.component({ id: "robot", attributes: { position: [11 + size, 0] } });
    const puts = [];
    for (let n = 0; n < size; n++) {
      puts.push(robot.put([n], { to: "base" }));
      robot.setAttribute("position", [11 + size - n, 0]);
    }
    robot.setAttribute("position", [0, 0]);
    await sim.run(Promise.all(puts));
    expect(await base.qryAll([Number])).toEqual(puts.map((_, n) => [n]));
  });
  expect(ratio).toBeLessThan(12);
});

test("a queued put proceeds although the one before it has timed out", async () => {
  const sim = createSimulation();
  const sender = sim.component({ id: "sender" });
  quietly(sender.put([1], { to: "late", timeout: 10 }));
  const second = sender.put([2], { to: "late" });
  sim.at(20, () => sim.component({ id: "late" }));
  expect(await sim.run(second)).toBe(1);
});

const NO_SECRETS = sacpl`<permit; target: {}> d-o
  <deny; target: { equal(action, get) and pattern-match(item, ("secret", ?)) and not-equal(subject.rank, object.bar) }>`;

test.each([
  ["here", (sim) => sim],
  ["in another runtime", (sim) => sim.runtime()],
])("getters %s do not judge the same withheld tuples again", async (_name, hostOf) => {
  const ratio = await growth(Decider.prototype, "decide", 100, (size) => async () => {
    const sim = createSimulation();
    const tuples = ["secret", "open"].flatMap((kind) => Array.from({ length: size }, (_, n) => [kind, n]));
    sim.component({ id: "queue", tuples, attributes: { bar: 1 }, policy: NO_SECRETS });
    const host = hostOf(sim);
    for (let n = 0; n < size; n++) {
      const worker = host.component({ id: `w${n}`, attributes: { rank: 0, n } });
      expect(await sim.run(worker.get([String, Number], { from: "queue" }))).toEqual(["open", n]);
    }
  });
  expect(ratio).toBeLessThan(12);
});

test("nor does a loop of getAll", async () => {
  const ratio = await growth(Decider.prototype, "decide", 100, (size) => async () => {
    const tuples = Array.from({ length: size }, (_, n) => ["secret", n]);
    const queue = createSimulation().component({ id: "queue", tuples, policy: NO_SECRETS });
    for (let n = 0; n < size; n++) {
      await queue.put(["open", n]);
      expect(await queue.getAll([String, Number])).toEqual([["open", n]]);
    }
  });
  expect(ratio).toBeLessThan(12);
});

test("remembered refusals give the results of judging every tuple", async () => {
  const step = fc.tuple(fc.constantFrom("put", "put", "get", "get", "race", "rank", "bar", "fail", "all"), fc.nat(5));
  const play = async (steps, policy) => {
    const sim = createSimulation({ latency: 1 });
    const tuples = Array.from({ length: 40 }, (_, n) => [n % 13 === 12 ? "open" : "secret", n]);
    const queue = sim.component({ id: "queue", tuples, attributes: { bar: 1 }, policy });
    const workers = [sim, sim.runtime()].map((host) => host.component({ id: "w", attributes: { rank: 0 } }));
    const log = [];
    sim.events.subscribe((event) => event.type === "denial" && log.push(event));
    const [job, from] = [[String, Number], "queue"];
    const rival = () => workers[1].choose({ slow: { get: job, from }, soon: { after: 1.5 } });
    for (const [serial, [kind, n]] of steps.entries()) {
      const worker = workers[n % 2];
      const acts = {
        put: () => queue.put([n < 3 ? "secret" : "open", 100 + serial]),
        get: () => worker.tryGet(job, { from }),
        all: () => (n < 4 ? worker.qryAll(job, { from }) : worker.getAll(job, { from })),
        race: () => Promise.all([rival(), workers[0].sleep(1.2).then(() => workers[0].tryGet(job, { from }))]),
        rank: async () => worker.setAttribute("rank", n % 3),
        bar: async () => queue.setAttribute("bar", n % 3),
        fail: () => quietly(worker.take(job, () => Promise.reject(new Error("no")), { from, timeout: 20 })),
      };
      log.push(await sim.run(acts[kind]()));
      await sim.run({ until: sim.now + 10 });
    }
    return log;
  };
  const inCode = { decide: (request) => NO_SECRETS.decide(request), explain: NO_SECRETS.explain };
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 30, maxLength: 60 }), async (steps) => {
      expect(await play(steps, NO_SECRETS)).toEqual(await play(steps, inCode));
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("a component forgets the names of removed attributes", async () => {
  const self = (await createRuntime()).component({ id: "c", attributes: { kept: 1 } });
  for (let n = 0; n < 5000; n++) {
    self.setAttribute(`job${n}`, true);
    self.setAttribute(`job${n}`, undefined);
  }
  expect(Object.keys(memberOf(self).values).length).toBeLessThan(80);
  expect(self.attributes).toEqual({ id: "c", kept: 1 });
});

test("a refused waiter lets go of the components that have left", async () => {
  const sim = createSimulation();
  const waiter = sim.component({ id: "waiter" });
  quietly(waiter.get(["t"], { from: where`true` }));
  const visitors = [1, 2, 3].map((n) =>
    sim.component({ id: `v${n}`, policy: sacpl`<deny; target: {}>`, tuples: [["t"]] }),
  );
  for (const visitor of visitors.slice(1)) await sim.run(visitor.remove());
  const [{ refusedAt }] = memberOf(waiter).waiters;
  expect([...refusedAt].map(({ id }) => id)).toEqual(["v1"]);
});

test("a sender lets go of the namesakes that have left", async () => {
  const runtime = await createRuntime();
  const sender = runtime.component({ id: "sender" });
  for (let n = 0; n < 200; n++) {
    const twins = [1, 2].map(() => runtime.component({ id: `job${n}` }));
    await sender.put(["hi"], { to: `job${n}` });
    await Promise.all(twins.map((each) => each.remove()));
  }
  expect(memberOf(sender).correspondents.size).toBeLessThan(3);
});

test("a shorter range does not cost more changes of cell, and bodies still meet on time", async () => {
  const filings = async (range) => {
    const add = vi.spyOn(Grid.prototype, "add");
    const sim = createSimulation({ range, arena: [500, 500] });
    const at = (id, position, velocity) => sim.component({ id, body: sim.body({ position, velocity }) });
    for (let n = 0; n < 20; n++) at(`r${n}`, [5 * n, 5 * n], [1, 0.5]);
    at("base", [400, 450]);
    await sim.run(at("courier", [100, 450], [1, 0]).put(["hi"], { to: "base" }));
    expect(sim.now).toBeCloseTo(1000 * (300 - range), 5);
    const count = add.mock.calls.length;
    add.mockRestore();
    return count;
  };
  expect(await filings(0.0001)).toBeLessThan(2 * (await filings(0.1)));
});

test("cells that were enlarged shrink again when a crowd gathers", async () => {
  const sim = createSimulation({ range: 0.01, arena: [500, 500] });
  const walker = sim.component({ id: "walker", body: sim.body({ position: [0, 0], velocity: [1, 1] }) });
  await sim.run({ until: 200_000 });
  const { reach } = memberOf(walker).core;
  for (let n = 0; n < 2000; n++) sim.component({ id: `c${n}`, body: sim.body({ position: [n / 10, 0] }) });
  await sim.run({ until: 200_001 });
  expect(reach.around({ position: [100, 0] }).count(Infinity)).toBeLessThan(10);
});

test("components that are a decimal range apart reach each other", async () => {
  for (const origin of [0, 1000]) {
    const sim = createSimulation({ range: 0.1 });
    const places = [0.6, 0.7, 0.8, 0.9, 1.000001].map((x) => [origin + x, 0]);
    const all = places.map((position, n) => sim.component({ id: `c${n}`, attributes: { position } }));
    expect(await Promise.all(all.map((each) => each.put(["hi"], { to: where`true` })))).toEqual([1, 2, 2, 1, 0]);
  }
});
