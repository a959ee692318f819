import { Any, actuator, countOf, createRuntime, TimeoutError, where } from "scel";
import { TupleSpace } from "scel/knowledge";
import { describe, expect, test, vi } from "vitest";
import { coreOf } from "#agents";
import { RealClock } from "#base";
import { eventually, start } from "./servers.ts";
import { ensemble, FROM, fail, LAYOUTS, TO } from "./timed-ensemble.ts";

const N = ["n", Number];
const numbers = (tuples) => tuples.map(([, n]) => n);

describe.each(LAYOUTS)("%s", (_name, apart) => {
  test("a tuple shows after its delay, behind the others, and is gone at its ttl", async () => {
    const { sim, queue, worker, until, eventsOf } = ensemble({ apart, queue: { attributes: { length: countOf(N) } } });
    const seen = [];
    queue.watch(N).subscribe(([, n]) => seen.push([n, sim.now]));
    expect(await sim.run(worker.put(["n", 1], { ...TO, delay: 100, ttl: 300 }))).toBe(1);
    await sim.run(worker.put(["n", 2], TO));
    await until(99);
    expect(queue.attribute("length")).toBe(1);
    await until(299);
    expect(numbers(await sim.run(worker.qryAll(N, FROM)))).toEqual([2, 1]);
    await sim.run(queue.until(where`length == 1`));
    expect(sim.now).toBe(300);
    expect(seen).toEqual([
      [2, 0],
      [1, 100],
    ]);
    expect(eventsOf("expiry")).toEqual([{ type: "expiry", time: 300, holder: "queue", tuple: ["n", 1] }]);
  });

  test("a tuple on loan outlives its ttl, and does not return after it", async () => {
    const { sim, queue, worker, outcome, eventsOf } = ensemble({ apart });
    for (const n of [1, 2]) await sim.run(worker.put(["n", n], { ...TO, ttl: 100 }));
    const slowly = (end) => (tuple, loan) => worker.sleep(200).then(() => end(tuple, loan));
    const done = worker.take(
      ["n", 1],
      slowly((_, loan) => loan.put(["done"])),
      FROM,
    );
    const failed = worker.take(["n", 2], slowly(fail("no")), { ...FROM, retry: { attempts: 1 } });
    await outcome(Promise.allSettled([done, failed]));
    await sim.run(worker.sleep(1));
    expect(await sim.run(queue.qryAll([Any]))).toEqual([["done"]]);
    expect(await sim.run(Promise.all([queue.qryAll(N), queue.qryAll(["dead", Any, Any])]))).toEqual([[], []]);
    expect(eventsOf("expiry")).toMatchObject([{ time: 200, tuple: ["n", 2] }]);
  });

  test("a put that waits for its name resolves with 0 at its ttl, and later ones still arrive in order", async () => {
    const { sim, home, worker, outcome } = ensemble({ apart });
    const puts = [50, undefined, 50, 500].map((ttl, n) => worker.put(["n", n], { to: "late", ttl }));
    expect(await outcome(worker.choose({ sent: { put: ["n", 9], to: "late", ttl: 100 } }))).toBeInstanceOf(
      TimeoutError,
    );
    const late = home.component({ id: "late" });
    expect(await sim.run(Promise.all(puts))).toEqual([0, 1, 0, 1]);
    expect(numbers(await sim.run(late.qryAll(N)))).toEqual([1, 3]);
  });

  test("an actuator obeys a delayed tuple when it shows, and policies judge it when it is put", async () => {
    const obeyed = [];
    const actuators = [actuator(["drive"], () => obeyed.push(sim.now))];
    const { sim, queue, worker, until } = ensemble({ apart, queue: { actuators } });
    expect(await sim.run(worker.put(["drive"], { to: where`id == "queue"`, delay: 700 }))).toBe(1);
    queue.setPolicy({ decide: () => "deny" });
    await expect(sim.run(worker.put(["drive"], { ...TO, delay: 5 }))).rejects.toThrow("refuses put");
    await until(2000);
    expect(obeyed).toEqual([700]);
  });
});

test("a command that a partition has held up past its ttl is not obeyed, and its delay counts from the call", async () => {
  const obeyed = [];
  const actuators = [actuator(N, ([, n]) => obeyed.push([n, sim.now]))];
  const { sim, home, away, worker, until } = ensemble({ latency: 20, sessionTimeout: 30_000, queue: { actuators } });
  await sim.run(worker.put(["n", 0], TO));
  await until(1000);
  sim.partition([home], [away]);
  const puts = [worker.put(["n", 1], { ...TO, ttl: 2000 }), worker.put(["n", 2], { ...TO, delay: 20_000 })];
  puts.push(worker.put(["n", 3], { to: where`true`, ttl: 2000 }));
  const outcomes = puts.map((put) => put.catch((error) => error.name).then((result) => [result, sim.now]));
  await until(17_000);
  sim.heal();
  expect(await sim.run(Promise.all(outcomes))).toEqual([
    ["TimeoutError", 3000],
    [1, 17_040],
    [0, 3000],
  ]);
  await until(30_000);
  expect(obeyed.map(([n]) => n)).toEqual([0, 2]);
  expect(obeyed[1][1]).toBeGreaterThanOrEqual(21_000);
  expect(obeyed[1][1]).toBeLessThan(21_200);
});

test("a tuple's times run on while its holder is down, and it shows in its order", async () => {
  const { sim, home, queue, worker, until, eventsOf } = ensemble();
  const times = [{ ttl: 500 }, { ttl: 2000 }, { delay: 700 }, { delay: 600 }, { delay: 1500 }, { delay: 9, ttl: 99 }];
  for (const [n, each] of times.entries()) await sim.run(worker.put(["n", n], { ...TO, ...each }));
  sim.crash(home);
  await until(1000);
  sim.restart(home);
  expect(numbers(await sim.run(queue.qryAll(N)))).toEqual([1, 3, 2]);
  await until(2000);
  sim.restart(home);
  expect(numbers(await sim.run(queue.qryAll(N)))).toEqual([3, 2, 4]);
  expect(numbers(eventsOf("expiry").map(({ tuple }) => tuple))).toEqual([0, 5, 1]);
});

test("a delayed tuple passes to the next component with its store or its repository", async () => {
  const { sim, home, queue, until } = ensemble();
  const repository = new TupleSpace();
  const plain = home.component({ id: "plain", repository });
  for (const each of [queue, plain]) await sim.run(each.put(["n", 1], { delay: 100 }).then(() => each.remove()));
  const heirs = [home.component({ id: "queue", durable: true }), home.component({ id: "plain", repository })];
  const held = () => sim.run(Promise.all(heirs.map((heir) => heir.qryAll(N))));
  expect(await held()).toEqual([[], []]);
  await until(100);
  expect(await held()).toEqual([[["n", 1]], [["n", 1]]]);
});

test("an action sees no expired tuple, although a blocked event loop has kept the timer back", async () => {
  const component = (await start()).component({ id: "c" });
  await component.put(["n", 1], { ttl: 2 });
  await component.put(["n", 2], { delay: 2 });
  for (const end = component.now() + 5; component.now() < end; );
  expect(await component.qryAll(N)).toEqual([["n", 2]]);
});

test("any number of deadlines share one timer, which a closed runtime does not keep", async () => {
  const runtime = await createRuntime();
  const component = runtime.component({ id: "c" });
  const timers = () => process.getActiveResourcesInfo().filter((name) => name === "Timeout").length;
  const before = timers();
  for (let n = 0; n < 2000; n++) void component.put(["n", n], { ttl: 900_000 - n, delay: n % 2 && 60_000 });
  expect(timers()).toBe(before + 1);
  await runtime.close();
  expect(timers()).toBe(before);
});

test.each([3_600_000, -3_600_000])("times hold at a runtime whose clock is %i ms ahead", async (skew) => {
  const here = await start({ listen: ["tcp://127.0.0.1:0"] });
  const { now } = RealClock.prototype;
  const { clock } = coreOf(here).environment;
  const spy = vi.spyOn(RealClock.prototype, "now").mockImplementation(function () {
    return now.call(this) + (this === clock ? 0 : skew);
  });
  const there = await start({ peers: here.addresses });
  const [sender, receiver] = [here.component({ id: "a" }), there.component({ id: "b" })];
  expect(Math.abs(receiver.now() - sender.now() - skew)).toBeLessThan(1000);
  expect(await sender.put(["n", 1], { to: "b", ttl: 600_000 })).toBe(1);
  await sender.put(["n", 2], { to: "b", delay: 600_000 });
  await sender.put(["n", 3], { to: "b", delay: 30, ttl: 400 });
  await eventually(() => receiver.qryAll(N).then(numbers)).toEqual([1, 3]);
  await eventually(() => receiver.qryAll(N).then(numbers)).toEqual([1]);
  await there.close();
  spy.mockRestore();
});

test.each([
  [{ ttl: 0 }, "ttl must be a number of milliseconds above 0, not 0"],
  [{ ttl: "5s" }, 'ttl must be a number of milliseconds above 0, not "5s"'],
  [{ ttl: Number.NaN }, "not NaN"],
  [{ ttl: null }, "not null"],
  [{ delay: -1 }, "delay must be a finite number of milliseconds, at least 0, not -1"],
  [{ delay: Infinity }, "not Infinity"],
  [{ ttl: 5, delay: 5 }, "would never show"],
  [{ tll: 5 }, 'has no option "tll"; did you mean "ttl"?'],
])("the times %o are refused, by every kind of put", async (times, message) => {
  const component = (await start()).component({ id: "c", tuples: [["job"]] });
  await expect(component.put(["n", 1], times)).rejects.toThrow(message);
  await expect(component.put(["n", 1], { to: where`true`, ...times })).rejects.toThrow(message);
  await expect(component.choose({ p: { put: ["n", 1], ...times } })).rejects.toThrow(message);
  await expect(component.take(["job"], (_, loan) => loan.put(["n", 1], times))).rejects.toThrow(message);
  expect([await component.qryAll(N), await component.qryAll(["job"])]).toEqual([[], [["job"]]]);
});
