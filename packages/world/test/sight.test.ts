import { where } from "scel";
import { createSimulation } from "scel/sim";
import { expect, test } from "vitest";
import { mapFile, rectangle } from "./plain-geometry.ts";

const radio = { lineOfSight: true };

test("an obstacle cuts every action off, but not for a component without a position", async () => {
  const sim = createSimulation({ radio, obstacles: [rectangle(1, -1, 2, 1)] });
  const at = (id, position) => sim.component({ id, attributes: { position }, tuples: [["name", id]] });
  const [a, hidden] = [at("a", [0, 0]), at("hidden", [3, 0]), at("seen", [0, 9]), at("base", undefined)];
  expect(await a.qryAll(["name", String], { from: where`true` })).toEqual([
    ["name", "seen"],
    ["name", "base"],
  ]);
  a.broadcast(["hello"]);
  const waiting = a.put(["hi"], { to: "hidden" });
  await sim.run({ until: 1000 });
  expect(await hidden.qryAll([String])).toEqual([]);
  hidden.setAttribute("position", [3, 4]);
  expect(await waiting).toBe(1);
});

test.each(["one runtime", "two runtimes"])(
  "a wait proceeds as its partner comes round the corner, in %s",
  async (hosts) => {
    const sim = createSimulation({ range: 50, radio, obstacles: [rectangle(4, -10, 5, 4)] });
    const waiter = sim.component({ id: "waiter", attributes: { position: [0, 0] } });
    const body = sim.body({ position: [8, 0], radius: 0.1, velocity: [0, 1] });
    (hosts === "one runtime" ? sim : sim.runtime()).component({ id: "partner", body, tuples: [["news"]] });
    await sim.run(waiter.get(["news"], { from: "partner" }));
    expect(sim.now).toBeCloseTo(8000, 3);
  },
);

test("a partner that passes behind a pillar is met again, with no change of course", async () => {
  const sim = createSimulation({ radio, obstacles: [{ position: [0, 5], radius: 3 }] });
  const waiter = sim.component({ id: "waiter", attributes: { position: [0, 0] } });
  const partner = sim.component({ id: "partner", body: sim.body({ position: [-20, 10], velocity: [1, 0] }) });
  sim.at(20_000, () => partner.put(["news"]));
  await sim.run(waiter.get(["news"], { from: "partner" }));
  expect(sim.now).toBeCloseTo(27_500, 3);
});

test("a glimpse through a slit is not missed", async () => {
  const sim = createSimulation({ radio, obstacles: [rectangle(-99, 9, 0, 9.01), rectangle(0.01, 9, 99, 9.01)] });
  const waiter = sim.component({ id: "waiter", attributes: { position: [0, 0] } });
  sim.component({ id: "comet", body: sim.body({ position: [-90, 10], velocity: [1000, 0] }), tuples: [["dust"]] });
  await sim.run(waiter.get(["dust"], { from: "comet" }), { until: 1000 });
  expect(sim.now).toBeCloseTo(90, 3);
});

test.each(["one runtime", "two runtimes"])(
  "a waiter on an arc comes into range at the right instant, in %s",
  async (hosts) => {
    const sim = createSimulation({ range: Math.SQRT2 });
    const body = sim.body({ position: [0, -1] });
    const waiter = sim.component({ id: "waiter", body });
    const post = (hosts === "one runtime" ? sim : sim.runtime()).component({
      id: "post",
      attributes: { position: [0, 1] },
    });
    body.drive(Math.PI / 2, Math.PI / 2);
    // By then the two have met once, and parted again.
    sim.at(3500, () => post.put(["news"]));
    await sim.run(waiter.get(["news"], { from: "post" }));
    expect(sim.now).toBeCloseTo(5000, 3);
  },
);

test("nobody sees through a cell's diagonal or between two cells that touch, and a point on a wall sees outwards", () => {
  const sim = createSimulation({ map: mapFile(["....", ".@..", "..@.", "...."]) });
  expect(sim.sees([0.5, 0.5], [3.5, 3.5])).toBe(false);
  expect(sim.sees([2.5, 1.5], [1.5, 2.5])).toBe(false);
  expect(sim.sees([1, 1.5], [0.5, 3])).toBe(true);
  expect(sim.sees([2, 1.5], [3.5, 1])).toBe(true);
  expect(sim.sees([1, 1.5], [2, 1.5])).toBe(false);
  expect(sim.sees([1.5, 1.5], [1.6, 1.5])).toBe(false);
});
