import { Any, sensor } from "scel";
import { createSimulation } from "scel/sim";
import { expect, test } from "vitest";

test("a reading is seen as it is now, though it repeats for long and its sensor changes it in place", async () => {
  const sim = createSimulation({});
  const changes = [
    (value) => value.splice(0, 2, [1, Infinity], { n: 1 }),
    (value) => value.pop(),
    (value) => value[0].splice(1, 1, 2),
    (value) => value[0].push(3),
    (value) => value[0].splice(0, 1, "1"),
    (value) => value.push(new Uint8Array(1)),
    (value) => value[1].fill(7),
    (value) => value.splice(1, 1, { n: 1 }),
    (value) => Object.assign(value[1], { n: 2 }),
    (value) => value.splice(0, 2, null),
    (value) => value.splice(0, 1, []),
  ];
  const values = [[], []];
  const all = values.map((value, n) =>
    sim.component({ id: `c${n}`, sensors: [sensor(() => ["level", value], { every: 1 })] }),
  );
  for (const change of changes) {
    for (const value of values) {
      change(value);
      await sim.run({ until: sim.now + 50 });
      expect(await Promise.all(all.map((each) => each.qryAll(["level", Any])))).toEqual(
        values.map((each) => [["level", each]]),
      );
    }
  }
});

test("a watcher hears of every reading, also one that repeats the last", async () => {
  const sim = createSimulation({});
  const robot = sim.component({ id: "r", sensors: [sensor(() => ["rays", [Infinity, 1]], { every: 10 })] });
  const heard = [];
  robot.watch(["rays", Array]).subscribe((tuple) => heard.push(tuple));
  await sim.run({ until: 1000 });
  expect(heard).toEqual(Array(100).fill(["rays", [Infinity, 1]]));
});

test("a reading that repeats the last is the youngest tuple again, and comes back after a get", async () => {
  const sim = createSimulation({});
  const robot = sim.component({ id: "r", sensors: [sensor(() => ["level", 1], { every: 100 })] });
  await robot.put(["level", 2]);
  expect(await robot.qryAll(["level", Number])).toEqual([
    ["level", 1],
    ["level", 2],
  ]);
  await sim.run({ until: 100 });
  expect(await robot.getAll(["level", Number])).toEqual([
    ["level", 2],
    ["level", 1],
  ]);
  await sim.run({ until: 300 });
  expect(await robot.qryAll(["level", Number])).toEqual([["level", 1]]);
});
