import { createSimulation } from "scel/sim";
import { expect, test } from "vitest";
import { mapFile, rectangle } from "./plain-geometry.ts";

const close = (...numbers) => numbers.map((each) => expect.closeTo(each, 7));

test("drive follows a circle of radius speed / turn, and the heading and the velocity turn with it", async () => {
  const sim = createSimulation({ arena: [10, 10] });
  const body = sim.body({ position: [5, 1], radius: 0.1 });
  body.drive(Math.PI, Math.PI / 2);
  await sim.run({ until: 1000 });
  expect([body.position, body.velocity, [body.heading]]).toEqual([close(7, 3), close(0, Math.PI), close(Math.PI / 2)]);
  await sim.run({ until: 403_000 });
  expect([body.position, [body.heading], body.blocked]).toEqual([close(3, 3), close(-Math.PI / 2), false]);
  body.drive(-1, 0);
  await sim.run({ until: 404_000 });
  expect([body.position, [body.heading]]).toEqual([close(3, 4), close(-Math.PI / 2)]);
});

test("an arc ends where it meets a wall, and the disc can then turn on the spot and leave", async () => {
  const sim = createSimulation({ arena: [6.5, 10] });
  const body = sim.body({ position: [5, 1], radius: 0.5 });
  body.drive(2, 1);
  await sim.run();
  const [x, y] = [6, 3 - Math.sqrt(3)];
  expect([body.position, [body.heading, sim.now], body.blocked]).toEqual([
    close(x, y),
    close(Math.PI / 6, (1000 * Math.PI) / 6),
    true,
  ]);
  body.drive(0, Math.PI / 3);
  await sim.run({ until: sim.now + 1000 });
  body.drive(1, 0);
  await sim.run({ until: sim.now + 2000 });
  expect([body.position, body.blocked]).toEqual([close(x, y + 2), false]);
});

test.each([1, 1e4, 1e9])("discs that meet head on at speed %d both stop where they touch", async (speed) => {
  const sim = createSimulation({ arena: [100, 100] });
  const a = sim.body({ position: [10, 5], radius: 0.01, velocity: [speed, 0] });
  const b = sim.body({ position: [90, 5], radius: 0.03, velocity: [-speed, 0] });
  await sim.run();
  expect([a.position, b.position, a.blocked, b.blocked]).toEqual([close(49.98, 5), close(50.02, 5), true, true]);
});

test("a disc that is run into from behind goes on, and discs that touch can travel together", async () => {
  const sim = createSimulation({});
  const fast = sim.body({ position: [0, 0], radius: 0.5, velocity: [3, 0] });
  const slow = sim.body({ position: [3, 0], radius: 0.5, velocity: [1, 0] });
  const convoy = [0, 1, 2].map((x) => sim.body({ position: [x, 10], radius: 0.5 }));
  for (const body of convoy) body.drive(1, 0.5);
  await sim.run({ until: 5000 });
  expect([fast.position, fast.blocked, slow.position, slow.blocked]).toEqual([close(3, 0), true, close(8, 0), false]);
  expect(convoy.map(({ blocked }) => blocked)).toEqual([false, false, false]);
});

test("a disc slides along walls that it touches, past their seams and corners", async () => {
  const sim = createSimulation({ arena: [20, 20], obstacles: [rectangle(1, 1, 2.3, 3), rectangle(2.3, 2, 5, 3)] });
  const body = sim.body({ position: [0.3, 3.3], radius: 0.3, velocity: [1, 0] });
  await sim.run();
  expect(body.position).toEqual(close(19.7, 3.3));
});

test.each([
  ["a hair-thin wall", { obstacles: [rectangle(4, -1, 4.000001, 9)] }, [1e9, 0], [4, 0.5]],
  ["two cells that touch at a corner", { map: mapFile([".@.", "@..", "..."]) }, [1, 1], [1, 1]],
])("a point stops at %s, and can go back", async (_, options, velocity, stop) => {
  const sim = createSimulation(options);
  const point = sim.body({ position: [0.5, 0.5], velocity });
  await sim.run();
  expect([point.position, point.blocked]).toEqual([close(...stop), true]);
  expect(await sim.run(point.goTo([0.2, 0.5], 1))).toBe(true);
});

test("points and items pass through discs, which neither feel nor see them", async () => {
  const sim = createSimulation({ arena: [10, 10] });
  const disc = sim.body({ position: [5, 5], radius: 1 });
  const point = sim.body({ position: [1, 5], velocity: [1, 0] });
  sim.body({ position: [7, 5], radius: 0.5, solid: false });
  expect([disc.ray(0), disc.ray(0, 3.9), point.ray(0), ...disc.rays(2, 4)]).toEqual([4, Infinity, 3, 4, 4]);
  disc.drive(0.5, 0);
  await sim.run();
  expect([disc.position, point.position]).toEqual([
    [9, 5],
    [10, 5],
  ]);
});

test("an item moves with its carrier, changes hands, and stays where it is dropped", async () => {
  const sim = createSimulation({ range: 1 });
  const [first, second] = [0, 5].map((y) => sim.body({ position: [0, y], radius: 0.2 }));
  const item = sim.body({ position: [0.3, 0], radius: 0.1, solid: false, kind: "food" });
  const tag = sim.component({ id: "tag", body: item });
  sim.component({ id: "gate", attributes: { position: [4, 0] } });
  expect(sim.near([0, 0], 1, "food")).toEqual([item]);
  first.carry(item);
  first.drive(1, 0);
  await sim.run(tag.put(["passing"], { to: "gate" }));
  expect([item.position, item.carrier === first, first.load.length]).toEqual([close(3, 0), true, 1]);
  expect([sim.near([0, 0], 1, "food").length, sim.near([3, 0], 0.1, "food").length]).toEqual([0, 1]);
  expect(() => item.drive(1, 0)).toThrow("moves with its carrier");

  second.carry(item);
  second.setVelocity([0, 1]);
  await sim.run({ until: 4000 });
  second.drop();
  await sim.run({ until: 9000 });
  expect([item.position, item.carrier, first.load, second.load]).toEqual([close(0, 6), undefined, [], []]);
  expect(() => first.carry(second)).toThrow("solid: false");
});

test("a removed body is in nobody's way, drops its load, and ignores steering", async () => {
  const sim = createSimulation({ arena: [10, 10] });
  const gone = sim.body({ position: [5, 5], radius: 0.5, velocity: [-1, 0] });
  const other = sim.body({ position: [1, 5], radius: 0.5, velocity: [1, 0] });
  const item = sim.body({ position: [5, 5], solid: false });
  gone.carry(item);
  expect(sim.near([5, 5], 1)).toHaveLength(2);
  sim.at(1000, () => gone.remove());
  sim.at(1100, () => gone.drive(1, 0));
  await sim.run();
  expect([gone.position, gone.removed, item.position, other.position]).toEqual([[4, 5], true, [4, 5], [9.5, 5]]);
  expect(sim.near([4, 5], 1).map((each) => each === item)).toEqual([true]);
});

test("the rays of a removed body still see what comes near", () => {
  const sim = createSimulation({});
  const gone = sim.body({ position: [0, 0], radius: 0.5 });
  expect(gone.ray(0, 0.1)).toBe(Infinity);
  gone.remove();
  expect(gone.ray(0, 0.1)).toBe(Infinity);
  sim.body({ position: [1.0625, 0], radius: 0.5 });
  expect(gone.ray(0, 0.1)).toBe(0.0625);
});

test("a track is replayed by the simulation's time: waiting at its start, linear between points, and jumping where it does", async () => {
  const sim = createSimulation({ arena: [10, 10] });
  const points = [
    [1000, 0, 0],
    [3000, 10, 0],
    [4000, 10, 3],
    [4000, 1, 1],
    [5000, 1, 2],
  ].map(([time, x, y]) => ({ time, position: [x, y] }));
  const [early, late] = [0, 1].map(() => sim.body({ position: [5, 5] }));
  early.follow({ points });
  sim.at(2000, () => late.follow({ points }));
  const seen = [];
  for (const until of [500, 2500, 3500, 4500, 9000]) {
    await sim.run({ until });
    seen.push(early.position);
    if (until > 2000) expect(late.position).toEqual(close(...early.position));
  }
  expect(seen).toEqual([
    [0, 0],
    [7.5, 0],
    [10, 1.5],
    [1, 1.5],
    [1, 2],
  ]);
  expect([early.blocked, early.velocity]).toEqual([false, [0, 0]]);
});

test("a solid disc on a track stops at what is in its way", async () => {
  const sim = createSimulation({ obstacles: [{ position: [5, 0], radius: 1 }] });
  const body = sim.body({ position: [0, 0], radius: 0.5 });
  body.follow({ points: [0, 10].map((x) => ({ time: 1000 * x, position: [x, 0] })) });
  await sim.run({ until: 20_000 });
  expect([body.position, body.blocked]).toEqual([close(3.5, 0), true]);
});

test("freeSpot follows the seed, keeps to an area, and says when there is no room", () => {
  const spots = (seed) => {
    const sim = createSimulation({ seed, arena: [4, 4] });
    return Array.from(
      { length: 5 },
      () => sim.body({ position: sim.freeSpot(0.1, { position: [0, 0], radius: 1 }), radius: 0.1 }).position,
    );
  };
  expect(spots(1)).toEqual(spots(1));
  expect(spots(1)).not.toEqual(spots(2));
  expect(spots(1).filter(([x, y]) => Math.hypot(x, y) > 1)).toEqual([]);
  expect(() => createSimulation({ arena: [4, 4] }).freeSpot(3)).toThrow("no room for a disc of radius 3");
  expect(() => createSimulation({}).freeSpot(1)).toThrow("needs an arena or a map");
});

test.each([
  [
    {
      obstacles: [
        {
          polygon: [
            [0, 0],
            [1, 1],
          ],
        },
      ],
    },
    "obstacles[0].polygon has no area",
  ],
  [
    {
      obstacles: [
        {
          polygon: [
            [0, 0],
            [2, 2],
            [2, 0],
            [0, 3],
          ],
        },
      ],
    },
    "obstacles[0].polygon crosses itself",
  ],
  [
    {
      obstacles: [
        {
          polygon: [
            [0, 0],
            [1, "1"],
            [1, 0],
          ],
        },
      ],
    },
    "obstacles[0].polygon[1] must be [x, y]",
  ],
  [{ obstacles: [{ position: [0, 0], raduis: 1 }] }, 'did you mean "radius"'],
  [{ arena: [1, 1], map: "depot.yaml" }, "an arena or a map, not both"],
])("a faulty world is refused with its place: %j", (options, message) => {
  expect(() => createSimulation(options)).toThrow(message);
});

test("a body is refused where it does not fit, and leaves nothing behind", () => {
  const sim = createSimulation({ arena: [10, 10], obstacles: [rectangle(4, 4, 6, 6)] });
  const first = sim.body({ position: [1, 1], radius: 0.5 });
  expect(() => sim.body({ position: [1.5, 1], radius: 0.5 })).toThrow("overlaps the body at [1, 1]");
  expect(() => sim.body({ position: [9.9, 1], radius: 0.5 })).toThrow("overlaps a wall");
  expect(() => sim.body({ position: [5, 5] })).toThrow("[5, 5] lies in an obstacle");
  expect(() => sim.body({ position: [8, 8], radius: 1, velocity: [1] })).toThrow("a velocity must be");
  expect(() => first.setPosition([3.8, 5])).toThrow("overlaps an obstacle");
  expect(() => first.drive(Number.NaN, 0)).toThrow("the speed of drive must be a finite number");
  expect([sim.near([5, 5], 20).length, first.position, sim.isFree([8, 8], 1)]).toEqual([1, [1, 1], true]);
});
