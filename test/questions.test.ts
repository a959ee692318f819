import { Any, countOf, hole, TimeoutError, where } from "scel";
import { sacpl } from "scel/policy";
import * as v from "valibot";
import { describe, expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { divertWarnings } from "#base";
import { start } from "./servers.ts";
import { ensemble, FROM, LAYOUTS, SESSION, TO } from "./timed-ensemble.ts";

const N = ["n", Number];
const ALL = where`has(role) && role == "tablet"`;

/** Three tablets with a tuple each: one beside the worker, one elsewhere, and one that is cut off. */
async function withSilentTablet() {
  const world = ensemble({ latency: 10 });
  const { sim, home, away } = world;
  const off = sim.runtime();
  const tablets = [away, home, off].map((runtime, n) =>
    runtime.component({ id: `t${3 - n}`, attributes: { role: "tablet" }, tuples: [["n", n]] }),
  );
  await world.until(100);
  sim.partition([off], [sim, home, away]);
  return { ...world, tablets };
}

test.each([
  ["members", (self, within) => self.members(ALL, { within }).then((all) => all.map(({ id }) => id)), ["t2", "t3"]],
  ["put", (self, within) => self.put(["news"], { to: ALL, within }), 2],
  [
    "qryAll",
    (self, within) => self.qryAll(N, { from: ALL, within }),
    [
      ["n", 1],
      ["n", 0],
    ],
  ],
  [
    "getAll",
    (self, within) => self.getAll(N, { from: ALL, within }),
    [
      ["n", 1],
      ["n", 0],
    ],
  ],
  ["tryGet", (self, within) => self.tryGet(["n", 2], { from: ALL, within }), undefined],
  ["tryQry", (self, within) => self.tryQry(["n", 2], { from: ALL, within }), undefined],
])("%s resolves within its time with what has answered, and the late answer takes nothing", async (_, ask, result) => {
  const { sim, worker, tablets, until } = await withSilentTablet();
  expect([await sim.run(ask(worker, 200)), sim.now]).toEqual([result, 300]);
  sim.heal();
  await until(SESSION);
  expect(await sim.run(tablets[2].qryAll(N))).toEqual([["n", 2]]);
  expect(sim.waiting()).toEqual([]);
  await sim.run(ask(worker, 200));
  expect(sim.now).toBeLessThan(SESSION + 100);
});

test("within 0 gives what is here, an earlier timeout still fails, and without either the session's end answers", async () => {
  const { sim, worker, outcome } = await withSilentTablet();
  expect(await sim.run(worker.members(ALL, { within: 0 }))).toEqual([
    { id: "t3", attributes: { id: "t3", role: "tablet" } },
  ]);
  expect(await outcome(worker.getAll(N, { from: ALL, within: 200, timeout: 100 }))).toBeInstanceOf(TimeoutError);
  expect(await sim.run(worker.members(ALL))).toHaveLength(2);
  expect(await sim.run(worker.qryAll(N, { from: ALL }))).toHaveLength(2);
});

test("members keeps to the range, leaves the actor out, and sees through policies as a predicate does", async () => {
  const { sim, home, away } = ensemble({ range: 10 });
  const add = (runtime, id, x) =>
    runtime.component({ id, attributes: { position: [x, 0], role: "tablet" }, policy: { decide: () => "deny" } });
  const [self] = [add(away, "me", 0), add(home, "b", 3), add(away, "c", 9), add(home, "far", 11), add(home, "a", 6)];
  const ids = async (predicate) => (await sim.run(self.members(predicate))).map(({ id }) => id);
  expect(await ids(ALL)).toEqual(["a", "b", "c"]);
  expect(await ids(where`distance(position, this.position) < 7`)).toEqual(["a", "b"]);
});

test("bad questions are refused", async () => {
  const self = (await start()).component({ id: "c" });
  await expect(self.members("idle")).rejects.toThrow('members takes a predicate such as where`task == 1`, not "idle"');
  await expect(self.members(ALL, { within: -1 })).rejects.toThrow("within must be a number of at least 0, not -1");
  await expect(self.tryGet(N, { within: "1s" })).rejects.toThrow('not "1s"');
  await expect(self.get(N, { within: 5 })).rejects.toThrow('get has no option "within"');
  await expect(self.put(["x"], { to: "c", within: 5 })).rejects.toThrow("within is for a put to a predicate");
  for (const bad of [undefined, 3, {}, Number]) expect(() => hole(bad)).toThrow("hole takes a type guard");
  await expect(self.get([z.number()])).rejects.toThrow("write hole(…) around it");
  expect(Array.from({ length: 2 }, hole)).toEqual([Any, Any]);
});

const ORDERS = [{ litres: "many" }, 5, { litres: 1 }, null, { litres: 2, note: "x" }].map((each) => ["order", each]);
const CHECKS = [
  ["a guard", hole((value) => typeof value?.litres === "number")],
  ["zod", hole(z.object({ litres: z.number() }))],
  ["valibot", hole(v.object({ litres: v.number() }))],
];

describe.each(LAYOUTS)("%s", (_name, apart) => {
  test.each(CHECKS)("a hole with %s passes over what does not fit, and leaves it", async (_check, order) => {
    const { sim, queue, worker } = ensemble({ apart, latency: 5 });
    const template = ["order", order];
    const seen = [];
    worker.watch(template, FROM).subscribe((tuple) => seen.push(tuple));
    const waiting = worker.qry(template, FROM);
    await sim.run(worker.sleep(50));
    for (const tuple of ORDERS) await sim.run(queue.put(tuple));
    const fitting = [ORDERS[2], ORDERS[4]];
    expect([await sim.run(waiting), await sim.run(worker.qryAll(template, FROM)), seen]).toEqual([
      ORDERS[2],
      fitting,
      fitting,
    ]);
    expect(await sim.run(worker.take(template, (tuple) => tuple, FROM))).toEqual(ORDERS[2]);
    expect(await sim.run(worker.getAll(template, FROM))).toEqual([ORDERS[4]]);
    expect(await sim.run(worker.tryGet(template, FROM))).toBeUndefined();
    expect(await sim.run(worker.qryAll(["order", Any], FROM))).toEqual([ORDERS[0], ORDERS[1], ORDERS[3]]);
  });

  test("tuples that do not fit starve no reader, however fast the holder's attributes change", async () => {
    const attributes = { length: countOf(["noise"]) };
    const { sim, queue, worker } = ensemble({ apart, latency: 5, queue: { tuples: ORDERS, attributes } });
    sim.every(1, () => void queue.put(["noise"]));
    expect(await sim.run(worker.get(["order", CHECKS[0][1]], FROM), { until: 200 })).toEqual(ORDERS[2]);
  });
});

test("checked and plain templates do not mislead each other, among many tuples, waiters and refusals", async () => {
  const { sim, queue, worker } = ensemble({ apart: false });
  const remainder = (r) => ["n", hole((n) => n % 20 === r)];
  const waiting = Array.from({ length: 20 }, (_, r) => worker.qry(remainder(r), FROM));
  for (let n = 99; n >= 0; n--) await sim.run(worker.put(["n", n], TO));
  expect((await sim.run(Promise.all(waiting))).map(([, n]) => n)).toEqual(waiting.map((_, r) => 80 + r));
  queue.setPolicy(sacpl`<permit; target: {}> d-o <deny; target: { pattern-match(item, ("n", ?:number)) }>`);
  await sim.run(worker.put(["n", "text"], TO));
  expect(await sim.run(worker.tryGet(["n", hole((n) => typeof n === "number")], FROM))).toBeUndefined();
  expect(await sim.run(worker.tryGet(["n", Any], FROM))).toEqual(["n", "text"]);
});

test("a check that throws or is asynchronous matches nothing, fails nobody's put, and is warned of", async () => {
  const warnings = [];
  onTestFinished(divertWarnings((message) => warnings.push(message)));
  const self = (await start()).component({ id: "c" });
  const reading = self.get(["n", hole((value) => value.a.b)]);
  await self.put(["n", {}]);
  await self.put(["n", { a: { b: 1 } }]);
  expect(await reading).toEqual(["n", { a: { b: 1 } }]);
  for (const slow of [async () => true, z.any().refine(async () => true)])
    expect(await self.tryGet(["n", hole(slow)])).toBeUndefined();
  expect(warnings.join("\n")).toMatch(/does not match: Cannot read properties.*it is asynchronous/s);
});
