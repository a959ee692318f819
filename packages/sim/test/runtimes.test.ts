import {
  agent,
  fromTuple,
  LeaseLostError,
  LimitError,
  SessionLostError,
  StoppedError,
  sensor,
  TimeoutError,
  UnknownAgentError,
  where,
} from "scel";
import { TupleSpace } from "scel/knowledge";
import { createSimulation } from "scel/sim";
import { expect, onTestFinished, test, vi } from "vitest";
import { schema } from "#base";
import { defineCall, Network, networkOf } from "#protocol";

const never = () => new Promise(() => {});

function pair(options = {}, holderOptions = {}, spec = {}) {
  const sim = createSimulation({ latency: 10, ...options });
  const [near, far] = [sim.runtime(), sim.runtime(holderOptions)];
  const events = [];
  sim.events.subscribe((event) => events.push(event));
  return {
    sim,
    near,
    far,
    events,
    actor: near.component({ id: "actor" }),
    holder: far.component({ id: "holder", ...spec }),
  };
}

/** The types of the messages that runtimes receive from now on. */
function traffic() {
  const spy = vi.spyOn(Network.prototype, "received");
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.splice(0).map(([, { type }]) => type);
}

test("runtimes have met when they exist, and an action that was waiting reaches a new one", async () => {
  const sim = createSimulation({ latency: [1, 20], loss: 0.3 });
  const early = sim.component({ id: "early" });
  const waiting = Promise.all([early.get(["t"], { from: where`true` }), early.put(["hi"], { to: "late" })]);
  const runtime = sim.runtime();
  runtime.component({ id: "late", tuples: [["t"]] });
  expect(runtime.peers).toHaveLength(1);
  expect(await sim.run(Promise.all([early.put(["news"], { to: where`true` }), waiting]))).toEqual([1, [["t"], 1]]);
  expect(sim.components.map(({ id }) => id)).toEqual(["early", "late"]);
});

test("heartbeats alone do not keep a run going", async () => {
  const { sim, actor } = pair();
  await expect(sim.run(actor.get(["never"], { from: "holder" }))).rejects.toThrow("nothing is left to happen");
});

test("a group put costs one exchange for each runtime, and two if the actor has a policy", async () => {
  const { sim, far, actor } = pair();
  for (let n = 0; n < 100; n++) far.component({ id: `c${n}` });
  const sent = traffic();
  const put = async () => [
    await sim.run(actor.put(["news"], { to: where`id != "holder"` })),
    sent()
      .filter((type) => type !== "peers")
      .sort(),
  ];
  expect(await put()).toEqual([100, ["put", "put", "stored", "stored"]]);
  actor.setPolicy({ decide: ({ object }) => (object.id === "c0" ? "deny" : "permit") });
  expect(await put()).toEqual([99, ["find", "find", "found", "found", "put", "stored"]]);
});

test("a group get waits out no window, and asks again only when something that it reads has changed", async () => {
  const { sim, actor, holder } = pair({}, {}, { attributes: { team: 1 } });
  const waiting = actor.get(["t"], { from: where`team == this.team` });
  await sim.run({ until: 100 });
  const sent = traffic();
  actor.setAttribute("battery", 5);
  await holder.put(["t"]);
  await sim.run({ until: 600_000 });
  expect(sent()).toEqual([]);
  actor.setAttribute("team", 1);
  await sim.run(waiting);
  expect(sim.now).toBe(600_040);
});

test("an offer that is not accepted lapses, and one that rests on an attribute of its tuple is granted", async () => {
  const { sim, near, actor, holder } = pair(
    {},
    {},
    {
      attributes: { level: fromTuple(["level", Number]) },
      tuples: [
        ["level", 1],
        ["level", 2],
      ],
    },
  );
  expect(await sim.run(actor.get(["level", 2], { from: where`level == 2` }))).toEqual(["level", 2]);
  void actor.get(["level", 1], { from: "holder" }).catch(() => {});
  await sim.run({ until: sim.now + 15 });
  sim.crash(near);
  const start = sim.now;
  expect(await sim.run(holder.get(["level", 1]))).toEqual(["level", 1]);
  expect(sim.now - start).toBeLessThanOrEqual(1000);
});

test("a grant that comes after a timeout goes back to its place, and costs no quota", async () => {
  const quota = (left) => ({ decide: () => (left > 0 ? "permit" : "deny"), next: () => quota(left - 1) });
  const { sim, actor, holder } = pair({}, {}, { tuples: [[1], [2]], policy: quota(2) });
  await expect(sim.run(actor.get([Number], { from: "holder", timeout: 35 }))).rejects.toThrow(TimeoutError);
  await sim.run({ until: 100 });
  expect(await holder.getAll([Number])).toEqual([[1], [2]]);
});

test("a session outlives a short partition", async () => {
  const { sim, near, far, actor, holder, events } = pair();
  sim.partition([near], [far]);
  const put = actor.put(["t"], { to: "holder" });
  sim.at(20_000, () => sim.heal());
  expect(await sim.run(put)).toBe(1);
  expect([await holder.qryAll(["t"]), events.filter(({ type }) => type === "peer")]).toEqual([[["t"]], []]);
});

test("a long partition fails a put, returns a loan, reports a grant in doubt, and then heals", async () => {
  const { sim, near, far, actor, holder, events } = pair({}, {}, { tuples: [["job"], ["item"]] });
  await sim.run(actor.put(["first"], { to: "holder" }));
  const outcomes = [actor.take(["job"], never, { from: "holder" })];
  await sim.run({ until: 1000 });
  outcomes.push(actor.get(["item"], { from: "holder", timeout: 40_000 }));
  await sim.run({ until: 1035 });
  sim.partition([near], [far]);
  outcomes.push(actor.put(["second"], { to: "holder" }));
  const reasons = (await sim.run(Promise.allSettled(outcomes))).map(({ reason }) => reason.constructor);
  expect(reasons).toEqual([LeaseLostError, TimeoutError, SessionLostError]);
  expect(events.filter(({ type }) => type === "doubt")).toMatchObject([
    { holder: "holder", tuple: ["item"] },
    { holder: "holder", tuple: ["item"] },
  ]);
  sim.heal();
  await sim.run(actor.put(["third"], { to: "holder" }));
  expect((await holder.qryAll([String])).flat()).toEqual(["first", "job", "third"]);
});

test("a silent runtime delays a try by a name that another has answered for only by a moment", async () => {
  const { sim, actor } = pair();
  sim.crash(sim.runtime());
  expect(
    await sim.run(Promise.all([actor.tryGet(["t"], { from: "holder" }), actor.getAll(["t"], { from: "holder" })])),
  ).toEqual([undefined, []]);
  expect(sim.now).toBeLessThan(1100);
});

test("a durable component comes back with its tuples, its agents and its handle, and the others do not", async () => {
  let starts = 0;
  const idle = agent("idle", () => void starts++);
  const { sim, far, holder } = pair(
    {},
    { store: true },
    {
      durable: true,
      tuples: [["first"], ["kept"]],
      agents: [idle()],
      sensors: [sensor(() => ["reading"], { every: 1e9 })],
    },
  );
  const fleeting = far.component({ id: "fleeting", tuples: [["lost"]] });
  await holder.get(["first"]);
  await holder.put(["code", idle()]);
  const { id } = far;
  sim.crash(far);
  await expect(holder.put(["t"])).rejects.toThrow(StoppedError);
  expect(sim.restart(far).id).toBe(id);
  expect([await holder.qryAll([String]), starts]).toEqual([[["kept"], ["reading"]], 2]);
  await expect(holder.run((await holder.qry(["code", idle()]))[1])).rejects.toThrow(UnknownAgentError);
  await expect(fleeting.qryAll([String])).rejects.toThrow("crashed");
  const again = far.component({ id: "holder", durable: true, tuples: [["first"]] });
  expect([await again.qryAll([String]), far.components.length]).toEqual([[["kept"]], 1]);
  expect(() => far.component({ id: "holder", durable: true })).toThrow("must be unique in its store");
  expect(() => sim.component({ id: "x", durable: true })).toThrow("needs a store");
});

test.each([1, 12, 16, 21, 25, 32, 36, 41, 45, 52, 56, 61, 66, 71])(
  "a crash of the holder at %i ms loses and doubles nothing",
  async (time) => {
    const { sim, far, actor, holder } = pair(
      {},
      { store: { latency: 8 } },
      { durable: true, tuples: [["item"], ["job"]] },
    );
    await sim.run(actor.put(["first"], { to: "holder" }));
    sim.at(sim.now + time, () => sim.crash(far));
    sim.at(sim.now + 5000, () => sim.restart(far));
    const all = Promise.all([
      actor.put(["t"], { to: "holder" }),
      actor.get(["item"], { from: "holder" }),
      actor.take(["job"], (_job, { attempt }) => attempt, { from: "holder" }),
    ]);
    expect(await sim.run(all)).toEqual([1, ["item"], 1]);
    await sim.run();
    expect((await sim.run(holder.qryAll([String]))).flat()).toEqual(["first", "t"]);
  },
);

test.each(["actor", "holder"])(
  "range holds across runtimes, and a get proceeds when the %s's body comes into it",
  async (mover) => {
    const sim = createSimulation({ range: 100, latency: 1 });
    const bodies = { actor: sim.body({ position: [0, 0] }), holder: sim.body({ position: [1000, 0] }) };
    const actor = sim.runtime().component({ id: "actor", body: bodies.actor });
    sim.runtime().component({ id: "holder", body: bodies.holder, tuples: [["fuel"]] });
    expect(await sim.run(actor.put(["hi"], { to: where`true` }))).toBe(0);
    const both = Promise.all([actor.get(["fuel"], { from: where`true` }), actor.put(["hi"], { to: "holder" })]);
    sim.at(1000, () => bodies[mover].setVelocity([mover === "actor" ? 10 : -10, 0]));
    await sim.run(both);
    expect(sim.now - 91_000).toSatisfy((late) => late >= 0 && late < 10);
  },
);

test("a peer's open actions are bounded, and released when its session ends", async () => {
  const { sim, near, far, actor } = pair({}, { limits: { openActions: 3 } });
  const gets = [1, 2, 3, 4].map((n) => actor.get([n], { from: "holder" }));
  await expect(sim.run(gets[3])).rejects.toThrow(LimitError);
  const { room, index } = far.core;
  const wants = () => room.waiting.tablesFor([...index.members][0]).flatMap((table) => table.all());
  expect(wants()).toHaveLength(3);
  sim.crash(near);
  await sim.run();
  expect(wants()).toEqual([]);
});

test("new actions are refused while too much is unsent, and what was accepted arrives", async () => {
  const { sim, near, far, actor, holder } = pair({ limits: { unsentBytes: 10_000 } });
  await sim.run(actor.put([""], { to: "holder" }));
  sim.partition([near], [far]);
  const puts = Promise.allSettled(Array.from({ length: 20 }, () => actor.put(["x".repeat(1000)], { to: "holder" })));
  sim.at(5000, () => sim.heal());
  const outcomes = await sim.run(puts);
  expect(outcomes.at(-1).reason).toBeInstanceOf(LimitError);
  expect(await holder.qryAll(["x".repeat(1000)])).toHaveLength(
    outcomes.filter(({ status }) => status === "fulfilled").length,
  );
  await holder.put(["y".repeat(20_000)]);
  await expect(sim.run(actor.getAll([String], { from: "holder" }))).rejects.toThrow("limits.unsentBytes");
  expect(await holder.qryAll(["y".repeat(20_000)])).toHaveLength(1);
});

test("another package can add a type of request", async () => {
  const { sim, near, far } = pair();
  const square = defineCall("test.square", schema.record({ n: schema.number }), schema.number);
  const { calls, peers } = networkOf(near.core);
  const call = (body, signal) => calls.make(peers.get(far.id), square, body, signal);
  await expect(sim.run(call({ n: 2 }))).rejects.toThrow('does not handle "test.square"');
  let aborted = false;
  networkOf(far.core).calls.handle(square, ({ n }, { signal }) => {
    signal.onabort = () => {
      aborted = true;
    };
    return n < 0 ? never() : n * n;
  });
  expect(await sim.run(call({ n: 3 }))).toBe(9);
  await expect(sim.run(call({ n: "3" }))).rejects.toThrow("test.square/n must be number");
  const controller = new AbortController();
  sim.at(sim.now + 50, () => controller.abort("enough"));
  await expect(sim.run(call({ n: -1 }, controller.signal))).rejects.toBe("enough");
  await sim.run();
  expect(aborted).toBe(true);
});

test.each([
  [{ latency: [5, 1] }, "latency must be milliseconds or [least, most]"],
  [{ loss: 10 }, "loss must be a probability from 0 to 1"],
])("the weather %j is refused", (options, message) => {
  expect(() => createSimulation(options)).toThrow(message);
});

test.each([
  ["out of range", ({ holder }) => holder.setAttribute("position", [500, 0])],
  ["removed", ({ holder }) => holder.remove()],
  ["cut off", ({ sim, near, far }) => sim.partition([near], [far])],
  ["removed while the put is on its way", ({ sim, holder }) => sim.at(sim.now + 25, () => holder.remove())],
])("a choose keeps its other branches when the name of its put is %s", async (_name, lose) => {
  const world = pair({ range: 100 }, {}, { attributes: { position: [0, 0] } });
  const { sim, actor } = world;
  actor.setAttribute("position", [0, 0]);
  await sim.run(actor.put(["first"], { to: "holder" }));
  const start = sim.now;
  lose(world);
  const { branch } = await sim.run(actor.choose({ send: { put: ["t"], to: "holder" }, idle: { after: 500 } }));
  expect([branch, sim.now - start]).toEqual(["idle", 500]);
});

test("a put that an earlier branch holds up does not poll", async () => {
  const { sim, actor } = pair();
  actor.setPolicy({ decide: () => "permit" });
  sim.crash(sim.runtime());
  const sent = traffic();
  expect(
    (await sim.run(actor.choose({ stop: { get: ["stop"], from: "boss" }, send: { put: ["t"], to: "holder" } }))).branch,
  ).toBe("send");
  expect(sent().filter((type) => type === "find").length).toBeLessThan(5);
});

test("a getAll that waits for a silent runtime hides nothing for long, and loses nothing if it dies", async () => {
  const { sim, near, actor, holder } = pair({}, {}, { tuples: [[1], [2]] });
  sim.crash(sim.runtime());
  void actor.getAll([Number], { from: where`true` }).catch(() => {});
  await sim.run({ until: 1100 });
  expect(await holder.qryAll([Number])).toEqual([[1], [2]]);
  sim.crash(near);
  await sim.run();
  expect(await holder.qryAll([Number])).toEqual([[1], [2]]);
});

test("grants that overlap with each other and with a local get are each refunded", async () => {
  const quota = (left) => ({ decide: () => (left > 0 ? "permit" : "deny"), next: () => quota(left - 1) });
  const { sim, actor, holder } = pair({}, {}, { tuples: [[1], [2], [3], [4], [5]], policy: quota(4) });
  const late = [1, 2].map((n) => actor.get([n], { from: "holder", timeout: 25 }));
  sim.at(35, () => holder.get([3]));
  await sim.run(Promise.allSettled(late));
  await sim.run({ until: 100 });
  expect(await holder.getAll([Number])).toEqual([[1], [2], [4]]);
});

test("a fault in serving a peer is reported, and costs only that session", async () => {
  const repository = Object.assign(new TupleSpace(), { add: () => JSON.parse("{") });
  const { sim, actor } = pair({}, {}, { repository });
  const put = actor.put(["t"], { to: "holder" });
  await expect(sim.run(put)).rejects.toThrow(/a put from runtime \w+ could not be handled: SyntaxError/);
  await expect(sim.run(put)).rejects.toThrow(SessionLostError);
  expect(await sim.run(actor.get(["never"], { from: "holder", timeout: 60_000 }).catch(({ name }) => name))).toBe(
    "TimeoutError",
  );
});
