import { BehaviorSubject, Subject } from "rxjs";
import { Any, actuator, fromTuple, sensor, where } from "scel";
import { expect, test } from "vitest";
import { collect, outcome, start } from "./fixtures.ts";

test("a waiting get proceeds once either side's attributes make the predicate true", async () => {
  const runtime = await start();
  const robot = runtime.component({ id: "robot", attributes: { task: 1 } });
  const depot = runtime.component({
    id: "depot",
    attributes: { task: 2 },
    tuples: [
      ["fuel", 1],
      ["fuel", 2],
    ],
  });
  const fuel = () => robot.get(["fuel", Number], { from: where`task == this.task` });
  const first = fuel();
  depot.setAttribute("task", 1);
  expect(await first).toEqual(["fuel", 1]);
  robot.setAttribute("task", 3);
  const second = fuel();
  robot.setAttribute("task", 1);
  expect(await second).toEqual(["fuel", 2]);
  const third = fuel();
  robot.setAttribute("task", 4);
  depot.setAttribute("task", 4);
  await depot.put(["fuel", 3]);
  expect(await third).toEqual(["fuel", 3]);
});

test("an attribute that holds a predicate redefines an ensemble while an action waits on it", async () => {
  const runtime = await start();
  const robot = runtime.component({ id: "robot", attributes: { team: where`colour == "red"` } });
  runtime.component({ id: "mate", attributes: { colour: "blue" }, tuples: [["hello"]] });
  const hello = robot.qry(["hello"], { from: where`this.team` });
  expect(await outcome(hello)).toBe("pending");
  robot.setAttribute("team", where`colour == "blue"`);
  expect(await hello).toEqual(["hello"]);
});

test("a name waits for its component, and puts arrive in order", async () => {
  const runtime = await start();
  const sender = runtime.component({ id: "sender" });
  const puts = [1, 2, 3].map((n) => sender.put([n], { to: "late" }));
  const greeting = sender.get(["hi"], { from: "late" });
  expect(await sender.tryGet(["hi"], { from: "late" })).toBeUndefined();
  expect(runtime.waiting()[0]).toEqual({ component: "sender", agent: undefined, waitsFor: 'put (1) to "late"' });
  const late = runtime.component({ id: "late", tuples: [["hi"]] });
  await Promise.all([sender.put([4], { to: "late" }), ...puts, greeting]);
  expect(await late.qryAll([Any])).toEqual([[1], [2], [3], [4]]);
});

test("puts stay with one namesake while it is reachable, and a get finds any of them", async () => {
  const runtime = await start({ range: 10 });
  const at = (id, x) => runtime.component({ id, attributes: { position: [x, 0] } });
  const [sender, elder, younger] = [at("sender", 0), at("twin", 50), at("twin", 10)];
  await sender.put([1], { to: "twin" });
  elder.setAttribute("position", [1, 0]);
  await sender.put([2], { to: "twin" });
  await elder.put([3]);
  expect(await sender.qryAll([Number], { from: "twin" })).toEqual([[1], [2]]);
  expect(await sender.get([3], { from: "twin" })).toEqual([3]);
  await younger.remove();
  await sender.put([4], { to: "twin" });
  expect(await elder.qryAll([Number])).toEqual([[4]]);
});

test.each([5, 300])("a group get takes the oldest tuple among %i components", async (count) => {
  const runtime = await start();
  const taker = runtime.component({ id: "taker", tuples: [["job", -1]] });
  const all = Array.from({ length: count }, (_, n) => runtime.component({ id: `c${n}`, attributes: { n } }));
  for (const n of [3, 0, 4, 1]) await all[n].put(["job", n]);
  const next = async () => (await taker.tryGet(["job", Number], { from: where`n > 0` }))?.[1];
  expect(await next()).toBe(3);
  await all[4].remove();
  expect([await next(), await next()]).toEqual([1, undefined]);
});

test("fromTuple follows the newest match, and is never stale", async () => {
  const runtime = await start();
  const other = runtime.component({ id: "other" });
  const robot = runtime.component({
    id: "robot",
    attributes: {
      battery: fromTuple(["battery", Number]),
      at: fromTuple(["gps", Number, Number], ([, x, y]) => [x, y]),
    },
    tuples: [["battery", 80]],
  });
  expect(robot.attributes).toEqual({ id: "robot", battery: 80 });
  const low = robot.until(where`battery < 20`);
  const reached = Promise.all([
    robot.put(["battery", 10]),
    robot.put(["gps", 1, 2]),
    other.put(["help"], { to: where`battery < 20` }),
  ]);
  expect(await reached).toEqual([1, 1, 1]);
  await low;
  await robot.get(["battery", 10]);
  expect(robot.attributes).toEqual({ id: "robot", battery: 80, at: [1, 2] });
  await robot.get(["battery", 80]);
  expect(robot.attribute("battery")).toBeUndefined();
  expect(() => robot.setAttribute("battery", 1)).toThrow(/follows a tuple/);
  expect(() => robot.setAttribute("id", "x")).toThrow(/never changes/);
});

test("a sensor keeps one tuple, and its attribute sees no gap", async () => {
  const runtime = await start();
  const readings = new BehaviorSubject(["heat", 1]);
  const probe = runtime.component({
    id: "probe",
    attributes: { heat: fromTuple(["heat", Number]) },
    sensors: [sensor(readings)],
  });
  const events = collect(runtime.events);
  readings.next(["heat", 2]);
  readings.next(["heat", 3]);
  expect(events.map((event) => event.value)).toEqual([2, 3]);
  const superseded = probe.take(["heat", Number], () => {
    readings.next(["heat", 4]);
    throw new Error("oops");
  });
  await expect(superseded).rejects.toThrow("oops");
  expect(await probe.qryAll(["heat", Number])).toEqual([["heat", 4]]);
  readings.next(undefined);
  expect(await probe.qryAll(["heat", Number])).toEqual([]);
  await probe.remove();
  expect(readings.observed).toBe(false);
});

test("a sensor may read asynchronously on the wall clock", async () => {
  let n = 0;
  const probe = (await start()).component({ id: "probe", sensors: [sensor(async () => ["n", ++n], { every: 2 })] });
  await probe.qry(["n", 3]);
  expect(await probe.qryAll(["n", Number])).toEqual([["n", 3]]);
});

test("an actuator consumes the tuples that it matches", async () => {
  const angles = [];
  const robot = (await start()).component({
    id: "robot",
    actuators: [actuator(["turn", Number], ([, angle]) => angles.push(angle))],
  });
  const seen = collect(robot.watch(["turn", Any]));
  await robot.put(["turn", 1]);
  await robot.put(["turn", "left"]);
  expect(angles).toEqual([1]);
  expect(seen).toHaveLength(2);
  expect(await robot.qryAll(["turn", Any])).toEqual([["turn", "left"]]);
});

test("a faulty device or attribute is reported with its component, and the action still happens", async () => {
  const runtime = await start();
  const readings = new Subject();
  const robot = runtime.component({
    id: "robot",
    attributes: { size: fromTuple(["list", Any], ([, list]) => list.length) },
    sensors: [sensor(readings)],
    actuators: [actuator(["go"], () => Promise.reject(new Error("jammed")))],
  });
  readings.next(["heat", Number.NaN]);
  expect([await robot.put(["list", null]), await robot.put(["go"])]).toEqual([1, 1]);
  expect(runtime.errors.map((error) => error.message)).toEqual([
    expect.stringContaining('sensors[0] of component "robot" failed: reading[1] is NaN'),
    expect.stringContaining('attribute "size" of component "robot" failed'),
    'actuator ("go") of component "robot" failed: jammed',
  ]);
});

test.each([
  [{}, "a component's id must be a string"],
  [{ id: "admin" }, "reserved"],
  [{ id: "c", attribute: {} }, 'did you mean "attributes"?'],
  [{ id: "c", attributes: { born: new Date() } }, 'component "c": attribute born is a Date'],
  [{ id: "c", attributes: { position: "here" } }, "position must be [x, y]"],
  [{ id: "c", tuples: ["a", 1] }, 'component "c": tuples[0] must be an array'],
  [{ id: "c", agents: [async () => {}] }, "agents[0] must be an agent"],
  [{ id: "c", sensors: [() => {}] }, "sensors[0] must be made by sensor"],
  [{ id: "c", policy: "<permit>" }, "parsePolicy reads text"],
])("a faulty component is refused whole: %j", async (spec, message) => {
  const runtime = await start({ range: 1 });
  expect(() => runtime.component(spec)).toThrow(message);
  expect(runtime.components).toEqual([]);
});

test("events tell of components, attributes and actions, in order", async () => {
  const runtime = await start();
  const events = collect(runtime.events);
  const a = runtime.component({ id: "a" });
  a.setAttribute("x", 1);
  a.setAttribute("x", 1);
  await a.put(["t"]);
  await a.get(["t"]);
  await runtime.close();
  expect(events).toMatchObject([
    { type: "component", component: "a", change: "joined" },
    { type: "attribute", component: "a", name: "x", value: 1 },
    { type: "action", action: "put", subject: "a", object: "a", tuple: ["t"] },
    { type: "action", action: "get", tuple: ["t"] },
    { type: "component", change: "left" },
    "complete",
  ]);
});

test("a subscriber that acts does not overtake a waiter", async () => {
  const a = (await start()).component({ id: "a" });
  const waiting = a.get(["t"]);
  let stolen;
  a.watch(["t"]).subscribe(() => {
    stolen = a.tryGet(["t"]);
  });
  await a.put(["t"]);
  expect([await waiting, await stolen]).toEqual([["t"], undefined]);
});
