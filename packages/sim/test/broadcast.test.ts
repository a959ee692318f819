import { actuator, agent, fromTuple, InvalidValueError, LimitError, where } from "scel";
import { createSimulation } from "scel/sim";
import { describe, expect, test } from "vitest";
import { PutBarrier, scopeOf } from "#agents";
import { at, LAYOUTS, numbersAt, worldIn } from "./radio-kit.ts";

const N = ["n", Number];
const quota = (left) => ({
  decide: ({ action }) => (action !== "put" || left > 0 ? "permit" : "deny"),
  next: ({ action }) => quota(action === "put" ? left - 1 : left),
});

function eventsOf(sim, type) {
  const events = [];
  sim.events.subscribe((event) => event.type === type && events.push(event));
  return events;
}

describe.each(LAYOUTS)("a broadcast in %s", (layout) => {
  const world = (options) => worldIn(layout, options);

  test("goes to the others in reach, or to those of them that a predicate or a name selects", async () => {
    const { add, pass } = world();
    const all = [
      add("a", at(0, { attributes: { team: 1 } })),
      add("mate", at(10, { attributes: { team: 1 } })),
      add("rival", at(-3, { attributes: { team: 2 } })),
      add("far", at(10.1, { attributes: { team: 1 } })),
      add("nowhere"),
    ];
    const heard = all.map(numbersAt);
    const [a] = all;
    expect(a.broadcast(["n", 1])).toBeUndefined();
    a.broadcast(["n", 2], { to: where`team == this.team` });
    for (const to of ["rival", "far", "a", "nobody"]) a.broadcast(["n", 3], { to });
    await pass();
    expect(heard).toEqual([[], [1, 2], [1, 3], [], [1]]);
  });

  test("is a put to waiters, actuators and events", async () => {
    const { sim, add } = world();
    const driven = [];
    const [a, b] = [add("a", at(0)), add("b", at(1))];
    const c = add("c", at(2, { actuators: [actuator(N, ([, n]) => driven.push(n))] }));
    const actions = eventsOf(sim, "action");
    const waiting = b.get(N);
    a.broadcast(["n", 1], { ttl: 100 });
    expect(await sim.run(waiting)).toEqual(["n", 1]);
    expect(await sim.run(c.sleep(1).then(() => c.qryAll(N)))).toEqual([]);
    expect(driven).toEqual([1]);
    const puts = actions.filter(({ action }) => action === "put");
    expect(puts.map(({ subject, object }) => subject + object)).toEqual(["ab", "ac"]);
  });

  test.each([0, 20])("is judged at both ends, and each refusal is reported, with a latency of %d", async (latency) => {
    const { sim, add, pass } = world({ latency });
    const secretive = { decide: ({ object }) => (object.trusted ? "permit" : "deny") };
    const a = add("a", at(0, { policy: secretive }));
    const trusted = (rest) => at(1, { attributes: { trusted: true }, ...rest });
    const heard = [add("b", trusted()), add("c", trusted({ policy: quota(2) })), add("spy", at(1))].map(numbersAt);
    const denials = eventsOf(sim, "denial");
    for (const n of [1, 2, 3]) a.broadcast(["n", n]);
    await pass(latency);
    expect(heard).toEqual([[1, 2, 3], [1, 2], []]);
    expect(denials.map(({ by, object }) => `${by} ${object}`).sort()).toEqual([
      "object c",
      ...Array(3).fill("subject spy"),
    ]);
    expect(sim.traffic).toMatchObject({ sent: 3, delivered: 5, dropped: 0 });
  });

  test("costs its sender's quota one put for each receiver, also if the copy is lost", async () => {
    const { add, pass } = world({ radio: { loss: (distance) => (distance > 5 ? 1 : 0) } });
    const a = add("a", at(0, { policy: quota(5) }));
    const heard = [add("b", at(1)), add("c", at(9))].map(numbersAt);
    for (let n = 1; n <= 5; n++) {
      a.broadcast(["n", n]);
      await pass(1);
    }
    expect(heard).toEqual([[1, 2, 3], []]);
  });

  test("is gone its ttl after the call, however long it travelled, and so is the attribute that follows it", async () => {
    const { sim, add } = world({ latency: 30 });
    const [a, b] = [add("a", at(0)), add("b", at(1, { attributes: { last: fromTuple(N) } }))];
    a.broadcast(["n", 1], { ttl: 200 });
    a.broadcast(["n", 2], { ttl: 100 });
    a.broadcast(["n", 3], { ttl: 30 });
    const seen = [];
    for (const time of [29, 30, 99, 100, 199, 200]) {
      await sim.run({ until: time });
      seen.push(b.attribute("last"));
    }
    expect(seen).toEqual([undefined, 2, 2, 1, 1, undefined]);
    expect(await sim.run(b.qryAll(N))).toEqual([]);
    expect(sim.traffic).toMatchObject({ sent: 3, delivered: 2, dropped: 1 });
  });

  test.each([
    [50, [["n", 1]]],
    [150, []],
  ])("with a ttl of 100, whose taker fails after %d ms, leaves %j until it expires", async (work, left) => {
    const { sim, add, pass } = world();
    const [a, holder, taker] = [add("a", at(0)), add("holder", at(1)), add("taker", at(2))];
    a.broadcast(["n", 1], { to: "holder", ttl: 100 });
    const fail = async (_, { signal }) => {
      await taker.sleep(work);
      throw new Error(`aborted: ${signal.aborted}`);
    };
    await expect(sim.run(taker.take(N, fail, { from: "holder" }))).rejects.toThrow("aborted: false");
    await pass(1);
    expect(await sim.run(holder.qryAll(N))).toEqual(left);
    await pass(49);
    expect(await sim.run(holder.qryAll(N))).toEqual([]);
  });

  test("is not sent by whoever has been stopped, but is by a clean-up", async () => {
    const { sim, add, pass } = world();
    const heard = numbersAt(add("b", at(1)));
    let stopped;
    const beacon = agent("beacon", async (self) => {
      stopped = self;
      self.onStop(() => self.broadcast(["n", 1]));
      await self.sleep(Infinity);
    });
    const a = add("a", at(0, { agents: [beacon()] }));
    await pass();
    await sim.run(a.remove());
    stopped.broadcast(["n", 2]);
    a.broadcast(["n", 3]);
    await pass();
    expect(heard).toEqual([1]);
  });

  test("is dropped while a snapshot holds its sender's puts back", async () => {
    const { sim, add, pass } = world();
    const a = add("a", at(0));
    const heard = numbersAt(add("b", at(1)));
    const barrier = new PutBarrier(scopeOf(a).member, new Set(["b"]));
    a.broadcast(["n", 1]);
    barrier.lift();
    a.broadcast(["n", 2]);
    await pass();
    expect(heard).toEqual([2]);
    expect(sim.traffic).toMatchObject({ sent: 2, delivered: 1, dropped: 1 });
  });
});

test("bad arguments throw at once", () => {
  const a = createSimulation({ limits: { tupleBytes: 100 } }).component({ id: "a" });
  expect(() => a.broadcast([Number.NaN])).toThrow(InvalidValueError);
  expect(() => a.broadcast(["x".repeat(200)])).toThrow(LimitError);
  expect(() => a.broadcast([1], { to: 7 })).toThrow(/"to" must be a component's id or a predicate/);
  expect(() => a.broadcast([1], { timeout: 5 })).toThrow('broadcast has no option "timeout"');
  for (const ttl of [0, -1, Number.NaN, "5", null])
    expect(() => a.broadcast([1], { ttl })).toThrow(/ttl must be a number of milliseconds above 0/);
});

test("the watchdog ends a loop of broadcasts that never waits", async () => {
  const sim = createSimulation({ actionsPerInstant: 100 });
  const babble = agent("babble", (self) => {
    for (;;) self.broadcast(["n", 1]);
  });
  sim.component({ id: "a", agents: [babble()] });
  await expect(sim.run()).rejects.toThrow(/more than 100 actions/);
});

test("tuples expire in the order of their deadlines, whichever of them were taken meanwhile", async () => {
  const { sim, add } = worldIn("one runtime");
  const [a, b] = [add("a"), add("b")];
  const deadlines = new Map();
  for (let n = 0; n < 600; n++) {
    const ttl = 1 + Math.floor(300 * sim.random());
    a.broadcast(["n", n], { ttl });
    deadlines.set(n, sim.now + ttl);
    const taken = n - Math.floor(100 * sim.random());
    if (await sim.run(b.tryGet(["n", taken]))) deadlines.delete(taken);
    await sim.run({ until: sim.now + 1 });
    const left = [...deadlines].filter(([, time]) => time > sim.now).map(([each]) => ["n", each]);
    expect(await sim.run(b.qryAll(N))).toEqual(left);
  }
});

test.each([
  ["taken", (b) => b.get(N)],
  ["removed with its holder", (b) => b.remove()],
])("the deadline of a tuple that was %s keeps no run going", async (_, remove) => {
  const { sim, add } = worldIn("one runtime");
  const [a, b] = [add("a"), add("b")];
  a.broadcast(["n", 1], { ttl: 60_000 });
  await sim.run(remove(b));
  await sim.run();
  expect(sim.now).toBe(0);
});
