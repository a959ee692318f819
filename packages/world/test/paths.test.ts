import { createSimulation } from "scel/sim";
import { expect, test } from "vitest";
import { apart, mapFile, randomNumbers, randomRows, randomWorld, rectangle, seeds } from "./plain-geometry.ts";

/** The lengths of the best ways from a cell by eight directions, with no corner cut, as MovingAI's trips have them. */
function octileLengths(isFree, start) {
  const lengths = new Map([[String(start), 0]]);
  const queue = [start];
  for (const [x, y] of queue) {
    for (const [dx, dy] of [-1, 0, 1].flatMap((dx) => [-1, 0, 1].map((dy) => [dx, dy]))) {
      const [next, length] = [[x + dx, y + dy], lengths.get(String([x, y])) + Math.hypot(dx, dy)];
      if (!isFree(...next) || !isFree(x + dx, y) || !isFree(x, y + dy)) continue;
      if (length > (lengths.get(String(next)) ?? Infinity) - 1e-9) continue;
      lengths.set(String(next), length);
      queue.push(next);
    }
  }
  return lengths;
}

/** The length of the way that a disc takes, or undefined if it does not arrive. */
async function travel(sim, from, to, radius) {
  const [body, start] = [sim.body({ position: from, radius }), sim.now];
  const arrived = await sim.run(body.goTo(to, 1));
  expect([body.blocked, body.position]).toEqual([false, arrived ? to : from]);
  body.remove();
  return arrived ? (sim.now - start) / 1000 : undefined;
}

test.each(seeds(12))(
  "on a grid, goTo finds just the ways there are, and none longer than the best (seed %i)",
  async (seed) => {
    const between = randomNumbers(seed);
    const rows = randomRows(between, 24, [0.1, 0.25, 0.35][seed % 3]);
    const sim = createSimulation({ map: mapFile(rows) });
    const free = rows.flatMap((row, y) => [...row].flatMap((cell, x) => (cell === "." ? [[x, y]] : [])));
    const anyCell = () => free[Math.floor(between(0, free.length))];
    const centre = ([x, y]) => [x + 0.5, y + 0.5];
    for (let trip = 0; trip < 40; trip++) {
      const [from, to] = [anyCell(), anyCell()];
      const best = octileLengths((x, y) => rows[y]?.[x] === ".", from).get(String(to));
      const length = await travel(sim, centre(from), centre(to), [0, 0.1, 0.35, 0.5][trip % 4]);
      if (best === undefined) expect(length).toBeUndefined();
      else {
        expect(length).toBeLessThanOrEqual(best + 1e-6);
        expect(length).toBeGreaterThanOrEqual(apart(from, to) - 1e-6);
      }
    }
  },
);

test.each(seeds(6))(
  "among any obstacles, goTo is no longer than the best way over a fine grid (seed %i)",
  async (seed) => {
    const { sim, between, clearance } = randomWorld(seed);
    const [cell, radius] = [0.2, between(0, 0.3)];
    const place = ([x, y]) => [x * cell, y * cell];
    const cells = seeds(59).flatMap((x) => seeds(59).map((y) => [x, y]));
    // With this much to spare at the grid's points, the disc also fits between them.
    const free = cells.filter((each) => clearance(place(each)) > radius + 0.75 * cell);
    const isFree = new Set(free.map(String));
    const anyCell = () => free[Math.floor(between(0, free.length))];
    const from = anyCell();
    const lengths = octileLengths((x, y) => isFree.has(`${x},${y}`), from);
    const goals = Array.from({ length: 40 }, anyCell).filter((to) => lengths.has(String(to)));
    expect(goals.length).toBeGreaterThan(0);
    for (const to of goals)
      expect(await travel(sim, place(from), place(to), radius)).toBeLessThanOrEqual(
        cell * lengths.get(String(to)) + 1e-6,
      );
  },
);

test("a point takes the shortest way round a wall, and a disc keeps its radius from it", async () => {
  const sim = createSimulation({ obstacles: [rectangle(4, -20, 5, 4)] });
  expect(await travel(sim, [1, 0], [8, 0], 0)).toBeCloseTo(11, 5);
  const corners = [4, 5].map((x) => [expect.closeTo(x, 5), expect.closeTo(4, 5)]);
  expect(sim.route([1, 0], [8, 0])).toEqual([corners[0], corners[1], [8, 0]]);
  expect(sim.route([4.5, 0], [8, 0])).toBeUndefined();
  // The true shortest way has two tangents, two arcs of radius 1, and the wall's width.
  const shortest = 2 * Math.sqrt(24) + 2 * (Math.atan2(4, 3) + Math.asin(1 / 5)) + 1;
  const length = await travel(sim, [1, 0], [8, 0], 1);
  expect(length).toBeGreaterThanOrEqual(shortest);
  expect(length).toBeLessThan(1.015 * shortest);
});

test("a disc passes between two corners that are barely further apart than it is wide, and a larger one does not", async () => {
  const sim = createSimulation({ arena: [10, 10], obstacles: [rectangle(0, 4, 5, 5), rectangle(5.9, 5.4, 10, 6)] });
  const gap = Math.hypot(0.9, 0.4);
  expect(await travel(sim, [1, 1], [9, 9], 0.497 * gap)).toBeLessThan(15);
  expect(await travel(sim, [1, 1], [9, 9], 0.503 * gap)).toBeUndefined();
});

test("goTo gives false for a goal where the disc does not fit, for a body in the way, and when steered anew", async () => {
  const sim = createSimulation({ arena: [10, 10], obstacles: [{ position: [5, 8], radius: 1 }] });
  const body = sim.body({ position: [1, 1], radius: 0.5, velocity: [1, 0] });
  for (const goal of [
    [5, 8],
    [5, 6.8],
    [9.8, 5],
    [11, 5],
  ])
    expect(await body.goTo(goal, 1)).toBe(false);
  expect(body.velocity).toEqual([0, 0]);

  sim.body({ position: [5, 1], radius: 0.5 });
  expect(await sim.run(body.goTo([9, 1], 2))).toBe(false);
  expect([body.blocked, body.position[0], sim.now]).toEqual([true, expect.closeTo(4, 9), expect.closeTo(1500, 6)]);

  const steerings = [
    () => body.drive(0, 0),
    () => body.setVelocity(body.velocity),
    () => body.goTo([1, 1], 1),
    () => body.remove(),
  ];
  for (const steer of steerings) {
    const going = body.goTo([4, 5], 1);
    void steer();
    expect(await going).toBe(false);
  }
});

test("goTo arrives at once where the body is, and at a place that touches a wall or another body", async () => {
  const sim = createSimulation({ arena: [10, 10], obstacles: [rectangle(6, 6, 8, 8)] });
  const body = sim.body({ position: [1, 1], radius: 0.3 });
  sim.body({ position: [9.7, 5], radius: 0.3 });
  for (const goal of [
    [1, 1],
    [9.7, 0.3],
    [9.7, 4.4],
    [7, 3],
    [7, 5.7],
    [7, 8.3],
    [8.3, 7],
  ]) {
    expect([goal, await sim.run(body.goTo(goal, 3))]).toEqual([goal, true]);
    expect(body.position).toEqual(goal);
  }
});
