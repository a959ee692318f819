import { agent, where } from "scel";
import { createSimulation } from "scel/sim";
import { expect, test, vi } from "vitest";
import { scopeOf } from "#agents";
import { networkOf } from "#protocol";
import { at, LAYOUTS, numbersAt, worldIn } from "./radio-kit.ts";

const N = ["n", Number];
const networkAt = (component) => networkOf(scopeOf(component).member.core);

/** The best-effort messages that reach a component's runtime from now on, as text. */
function datagramsAt(component) {
  const { mock } = vi.spyOn(networkAt(component), "receivedDatagram");
  return () => mock.calls.map(([, message]) => JSON.stringify(message));
}

test("a runtime that never broadcasts asks its peers nothing", async () => {
  const { add, pass } = worldIn("a runtime each");
  const [a, b] = [add("a", at(0)), add("b", at(1))];
  const { mock } = vi.spyOn(networkAt(a), "received");
  a.broadcast(["n", 1]);
  await pass(100);
  a.setAttribute("position", [500, 0]);
  await pass(100);
  expect(mock.calls.map(([, { type }]) => type)).toEqual(["result", "result"]);
  expect(networkAt(b).peers.size).toBe(2);
  expect([...networkAt(b).peers.values()].map(({ exchanges }) => exchanges.size)).toEqual([0, 0]);
});

test("a runtime gets broadcasts only while someone there may be in range", async () => {
  const { sim, add, pass } = worldIn("a runtime each", { latency: 5 });
  const a = add("a", at(0));
  const runtime = sim.runtime();
  const b = runtime.component({ id: "b", ...at(26) });
  a.broadcast(["n", 0]);
  await pass(10);
  const datagrams = datagramsAt(b);
  const isSent = async () => {
    await pass(5);
    const before = datagrams().length;
    a.broadcast(["n", 1]);
    await pass();
    return datagrams().length > before;
  };
  expect(await isSent()).toBe(false);
  b.setAttribute("position", [0, -10]);
  expect(await isSent()).toBe(true);
  a.setAttribute("position", [0, 100]);
  expect(await isSent()).toBe(false);
  const nowhere = runtime.component({ id: "nowhere" });
  expect(await isSent()).toBe(true);
  await sim.run(nowhere.remove());
  expect(await isSent()).toBe(false);
  a.setAttribute("position", undefined);
  expect(await isSent()).toBe(true);
});

test("on a topology, only the runtimes of linked nodes get a broadcast", async () => {
  const { sim, add, pass } = worldIn("a runtime each", { topology: "ring:6", range: undefined });
  const all = sim.topology.nodes.map(({ id }) => add(id));
  const heard = all.map(numbersAt);
  all[0].broadcast(["n", 1]);
  await pass();
  const datagrams = all.map(datagramsAt);
  all[0].broadcast(["n", 2]);
  await pass();
  expect(heard).toEqual([[], [1, 2], [], [], [], [1, 2]]);
  expect(datagrams.map((each) => each().length)).toEqual([0, 1, 0, 0, 0, 1]);
});

test.each([3, 9, 60])("bodies at a speed of %d hear the same on a runtime each as on one", async (speed) => {
  const play = async (layout) => {
    const { sim, add } = worldIn(layout, { latency: 40, arena: [120, 120] });
    const spot = () => [120 * sim.random(), 120 * sim.random()];
    const bodies = Array.from({ length: 8 }, () => sim.body({ position: spot() }));
    const all = bodies.map((body, i) => add(`r${i}`, { body }));
    const heard = all.map(numbersAt);
    const steer = () => {
      for (const body of bodies) body.setVelocity(spot().map((each) => (speed * (each - 60)) / 60));
    };
    steer();
    sim.every(60_000 / speed, steer);
    let n = 0;
    sim.every(50, () => all[++n % all.length].broadcast(["n", n]));
    await sim.run({ until: 120_000 });
    return heard;
  };
  const [together, apart] = [await play(LAYOUTS[0]), await play(LAYOUTS[1])];
  expect(together.flat().length).toBeGreaterThan(100);
  expect(apart).toEqual(together);
});

test("a tuple that its sender's policy keeps from a runtime's components is not sent there", async () => {
  const { add, pass } = worldIn("a runtime each");
  const a = add("a", { attributes: { team: 1 }, policy: { decide: ({ object }) => (object.spy ? "deny" : "permit") } });
  const [mate, spy] = [add("mate", { attributes: { team: 1 } }), add("spy", { attributes: { team: 1, spy: true } })];
  const [atMate, atSpy] = [mate, spy].map(datagramsAt);
  const heard = numbersAt(mate);
  a.broadcast(["n", 31337], { to: where`team == this.team` });
  a.setAttribute("team", 2);
  await pass();
  expect(heard).toEqual([31337]);
  expect(atMate().join()).toContain("31337");
  expect(atSpy().join()).not.toContain("31337");
});

test.each([1000, 60_000])("what is broadcast in a partition of %d ms never arrives", async (time) => {
  const sim = createSimulation({ latency: 5, duplication: 0.5 });
  const other = sim.runtime();
  const a = sim.component({ id: "a" });
  const heard = numbersAt(other.component({ id: "b" }));
  a.broadcast(["n", 1]);
  await sim.run({ until: 100 });
  sim.partition([sim], [other]);
  const stop = sim.every(100, () => a.broadcast(["n", 2]));
  await sim.run({ until: 100 + time });
  stop();
  sim.heal();
  await sim.run({ until: sim.now + 100 });
  a.broadcast(["n", 3]);
  await sim.run();
  expect(heard).toEqual([1, 3]);
});

test("a peer that is behind is sent no broadcast", async () => {
  const { sim, add, pass } = worldIn("a runtime each", { latency: 50 });
  const [a, b] = [add("a"), add("b")];
  const heard = numbersAt(b);
  const puts = [1, 2, 3].map(() => a.put(["load", "x".repeat(400_000)], { to: where`true` }));
  a.broadcast(["n", 1]);
  await sim.run(Promise.all(puts));
  a.broadcast(["n", 2]);
  await pass(1000);
  expect(heard).toEqual([2]);
});

test("a durable receiver keeps a broadcast across a crash, with its ttl, and hears the next", async () => {
  const sim = createSimulation({ range: 10 });
  const runtime = sim.runtime({ store: true });
  const a = sim.component({ id: "a", ...at(0) });
  const b = runtime.component({ id: "b", durable: true, ...at(1) });
  const pass = () => sim.run({ until: sim.now + 100 });
  a.broadcast(["n", 1]);
  a.broadcast(["n", 2], { ttl: 60_000 });
  await pass();
  expect(await sim.run(b.qryAll(N))).toHaveLength(2);
  b.setAttribute("position", [900, 0]);
  await pass();
  sim.crash(runtime);
  a.broadcast(["n", 3]);
  await pass();
  sim.restart(runtime);
  a.broadcast(["n", 4]);
  await pass();
  expect((await sim.run(b.qryAll(N))).map(([, n]) => n)).toEqual([1, 2, 4]);
  await sim.run({ until: 60_000 });
  expect((await sim.run(b.qryAll(N))).map(([, n]) => n)).toEqual([1, 4]);
});

test("a tuple that expires while it is on offer goes to nobody", async () => {
  const { sim, add, pass } = worldIn("a runtime each", { latency: 40 });
  const [a, holder, getter] = ["a", "holder", "getter"].map((id) => add(id));
  const getting = getter.get(N, { from: "holder" });
  await pass(100);
  a.broadcast(["n", 1], { to: "holder", ttl: 100 });
  await pass(500);
  expect(await sim.run(holder.qryAll(N))).toEqual([]);
  a.broadcast(["n", 2], { to: "holder", ttl: 130 });
  expect(await sim.run(getting)).toEqual(["n", 2]);
});

test("a closing runtime sends its clean-ups' broadcasts, and does not wait for its open question", async () => {
  const sim = createSimulation();
  const heard = numbersAt(sim.component({ id: "b" }));
  const runtime = sim.runtime();
  const beacon = agent("beacon", async (self) => {
    self.broadcast(["n", 1]);
    self.onStop(() => self.broadcast(["n", 2]));
    await self.sleep(Infinity);
  });
  runtime.component({ id: "a", agents: [beacon()] });
  await sim.run({ until: 100 });
  await runtime.close();
  expect(sim.now).toBeLessThan(200);
  await sim.run();
  expect(heard).toEqual([1, 2]);
});

test("a broadcast past the receiver's limits is reported once, and the session goes on", async () => {
  const sim = createSimulation();
  const a = sim.component({ id: "a" });
  const heard = numbersAt(sim.runtime({ limits: { tupleBytes: 100 } }).component({ id: "b" }));
  for (const tuple of [["x".repeat(200)], ["y".repeat(200)], ["n", 1]]) a.broadcast(tuple);
  await expect(sim.run()).rejects.toThrow(/a broadcast from runtime \w+ of component "a" failed: .*tupleBytes/);
  await sim.run();
  expect(heard).toEqual([1]);
});
