import { createSimulation } from "scel/sim";
import { expect, test } from "vitest";
import { divertWarnings } from "#base";
import { rectangle, seeds } from "./plain-geometry.ts";

/** Sums over the centres of the cells of a square. */
function sum(layer, [least, most], cell, weight = () => 1) {
  const centres = seeds((most - least) / cell).map((n) => least + (n - 0.5) * cell);
  return centres.flatMap((x) => centres.map((y) => layer.at([x, y]) * weight(x, y))).reduce((a, b) => a + b);
}

test("a deposit stays in its cell, and halves with each half-life, however long the run", async () => {
  const sim = createSimulation({});
  const trail = sim.layer("trail", { cell: 0.5, halfLife: 1000 });
  trail.add([-0.1, 0.2], 8);
  await sim.run({ until: 2000 });
  expect([trail.at([-0.4, 0.4]), trail.at([0.1, 0.2])]).toEqual([expect.closeTo(2, 12), 0]);
  await sim.run({ until: 5_000_000 });
  trail.add([-0.1, 0.2], 3);
  await sim.run({ until: 5_001_000 });
  expect(sim.layer("trail").at([-0.1, 0.2])).toBeCloseTo(1.5, 12);
});

test.each([0.02, 3])("diffusion of %d keeps the amount, and spreads it by 4Dt", async (diffusion) => {
  const sim = createSimulation({});
  const heat = sim.layer("heat", { cell: 0.5, diffusion });
  heat.add([0.25, 0.25], 1);
  await sim.run({ until: 3000 });
  expect(sum(heat, [-40, 40], 0.5)).toBeCloseTo(1, 9);
  expect(sum(heat, [-40, 40], 0.5, (x, y) => (x - 0.25) ** 2 + (y - 0.25) ** 2)).toBeCloseTo(12 * diffusion, 6);
});

test("a quantity fills its room evenly, and passes neither a thin wall nor the arena's", async () => {
  const sim = createSimulation({ arena: [10, 10], obstacles: [rectangle(3.99, -1, 4.01, 11)] });
  const heat = sim.layer("heat", { cell: 0.5, diffusion: 2 });
  heat.add([10, 10], 240);
  await sim.run({ until: 120_000 });
  expect([heat.at([4.2, 0]), heat.at([9, 5]), heat.at([3.9, 5]), heat.at([11, 5])]).toEqual([
    expect.closeTo(1, 6),
    expect.closeTo(1, 6),
    0,
    0,
  ]);
});

test("reading a layer does not change it", async () => {
  const amountAfter = async (look) => {
    const sim = createSimulation({ arena: [20, 20] });
    const layer = sim.layer("trail", { halfLife: 70, diffusion: 0.7 });
    sim.every(330, () => layer.add(sim.freeSpot(), 1));
    if (look) sim.every(17, () => layer.at([3, 3]));
    await sim.run({ until: 20_000 });
    return sum(layer, [0, 20], 1);
  };
  expect(await amountAfter(true)).toBe(await amountAfter(false));
});

test("faulty layers are refused", () => {
  const sim = createSimulation({});
  sim.layer("trail", {});
  expect(() => sim.layer("trail", { cell: 2 })).toThrow("exists already");
  expect(() => sim.layer("a", { halflife: 2 })).toThrow('did you mean "halfLife"');
  expect(() => sim.layer("b", { cell: 0.001, diffusion: 1 })).toThrow("diffuses too fast");
  expect(() => sim.layer("trail").add([0, 0], Number.NaN)).toThrow('the amount for layer "trail"');
});

test.each([1, 0.5, 0.25, 0.1])("with cells of %d, a deposit beside a wall stays on its own side", async (cell) => {
  for (const [left, right] of [
    [5.03, 5.04],
    [5.03, 6.5],
  ]) {
    const sim = createSimulation({ arena: [10, 10], obstacles: [rectangle(left, -1, right, 11)] });
    const heat = sim.layer("heat", { cell, diffusion: 0.05 });
    heat.add([5.01, 5.5], 1);
    await sim.run({ until: 20_000 });
    expect(sum(heat, [0, 10], cell, (x) => +(x < left))).toBeCloseTo(1, 9);
    expect(heat.at([5.01, 5.5])).toBeLessThan(0.6);
    expect(heat.at([right + 0.001, 5.5])).toBe(0);
  }
});

test("a point on the border of two cells lies in the later one, whatever the rounding", () => {
  const trail = createSimulation({}).layer("trail", { cell: 0.1 });
  trail.add([0.3, 0.7], 1);
  expect(trail.at([0.35, 0.75])).toBe(1);
});

test("a misspelt name gets a warning", () => {
  const warnings = [];
  const restore = divertWarnings((message) => warnings.push(message));
  const sim = createSimulation({});
  for (const name of ["trail", "trail", "trial"]) sim.layer(name);
  restore();
  expect(warnings).toEqual(['sim.layer("trial") makes a new, empty layer; did you mean "trail"?']);
});
