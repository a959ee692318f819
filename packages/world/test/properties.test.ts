import { expect, test } from "vitest";
import { apart, lineToObstacle, randomWorld, rayTo, seeds } from "./plain-geometry.ts";

const ROUNDING = 1e-8;

/** Discs of many sizes and some points, each steered now and then in one of the ways there are. */
function crowd({ sim, between }, count, pace) {
  const bodies = Array.from({ length: count }, (_, i) => {
    const radius = i % 6 === 0 ? 0 : i === 1 ? 0.9 : between(0.03, 0.35);
    return sim.body({ position: sim.freeSpot(radius), radius, heading: between(-4, 4), kind: i % 2 ? "odd" : "even" });
  });
  const steer = (body) => {
    const [way, speed] = [between(), pace * between(0.05, 1)];
    if (way < 0.25) body.setVelocity([speed * between(-0.7, 0.7), speed * between(-0.7, 0.7)]);
    else if (way < 0.4) body.drive(way < 0.3 ? -speed : speed, 0);
    else if (way < 0.8) body.drive(way < 0.5 ? -speed : speed, pace * between(-2, 2));
    else if (way < 0.85) body.drive(0, pace);
    else void body.goTo([between(0, 12), between(0, 12)], speed);
  };
  sim.every(250 / pace, () => bodies.filter((body) => body.blocked || between() < 0.1).forEach(steer));
  return bodies;
}

function overlapsAmong(bodies, { clearance }) {
  const gaps = bodies.flatMap((a, i) => [
    clearance(a.position) - a.radius,
    ...bodies.slice(0, i).map((b) => (a.radius && b.radius ? apart(a.position, b.position) - a.radius - b.radius : 0)),
  ]);
  return gaps.filter((gap) => !(gap > -ROUNDING));
}

test.each(seeds(6))(
  "nothing overlaps or tunnels at any speed, and only what touches is blocked (seed %i)",
  async (seed) => {
    const world = randomWorld(seed);
    const { sim, obstacles, clearance } = world;
    const pace = [1, 1000, 1e6][seed % 3];
    const bodies = crowd(world, 30, pace);
    // Between two looks nobody moves further than the smallest radius, so one disc cannot pass through another unseen.
    const [step, paths, stops] = [25 / pace, bodies.map(({ position }) => [position]), new Set()];
    sim.every(step, () => {
      expect(overlapsAmong(bodies, world)).toEqual([]);
      bodies.forEach((body, i) => {
        const line = [paths[i].at(-1), body.position];
        expect(apart(...line)).toBeLessThanOrEqual(0.025 + ROUNDING);
        paths[i].push(body.position);
        if (!body.blocked || stops.has(body.position)) return;
        stops.add(body.position);
        // Whatever stopped it can have moved on by one step since.
        const others = bodies.filter((other) => other !== body && other.radius > 0 && body.radius > 0);
        const nearest = Math.min(...others.map((other) => apart(other.position, body.position) - other.radius - 0.025));
        expect(Math.min(nearest, clearance(body.position)) - body.radius).toBeLessThan(ROUNDING);
      });
    });
    await sim.run({ until: 12_000 / pace });
    expect(stops.size).toBeGreaterThan(30);
    const pointsLines = paths
      .filter((_, i) => i % 6 === 0)
      .flatMap((path) => path.slice(1).map((to, i) => [path[i], to]));
    // A point may round a corner between two looks, but it cannot get through the middle of a thin wall.
    const throughWalls = pointsLines.filter((line) =>
      obstacles.some(
        (each) => lineToObstacle(line, each) === -1 && each.polygon.every((corner) => apart(corner, line[0]) > 0.03),
      ),
    );
    expect(throughWalls).toEqual([]);
  },
);

test.each(seeds(8))(
  "rays, sight, near and isFree agree with plain geometry while bodies move (seed %i)",
  async (seed) => {
    const world = randomWorld(seed);
    const { sim, between, obstacles, walls, clearance, sees } = world;
    const bodies = crowd(world, 40, 2);
    const anywhere = () => [between(0, 12), between(0, 12)];
    const tally = { hits: 0, misses: 0, seen: 0, hidden: 0, near: 0, free: 0 };
    sim.every(97, () => {
      const body = bodies[Math.floor(between(0, bodies.length))];
      const [count, reach] = [Math.ceil(between(0, 24)), [0.2, 2, Infinity][Math.floor(between(0, 3))]];
      const things = [
        walls,
        ...obstacles,
        ...bodies.filter((other) => other.radius > 0 && apart(other.position, body.position) > other.radius),
      ];
      const rays = body.rays(count, reach);
      expect(rays).toHaveLength(count);
      // A point that rests on a wall is too near to it for plain geometry to tell on which side it is.
      for (const [i, ray] of clearance(body.position) > 1e-6 ? rays.entries() : []) {
        const angle = (2 * Math.PI * i) / count;
        const distance =
          Math.min(...things.map((each) => rayTo(body.position, body.heading + angle, each))) - body.radius;
        for (const found of [ray, body.ray(angle, reach)])
          expect(found).toBeCloseTo(distance > reach ? Infinity : distance, 6);
        tally[ray === Infinity ? "misses" : "hits"]++;
      }

      const [a, b, radius] = [anywhere(), anywhere(), between(0, 3)];
      expect([sim.sees(a, b), sim.sees(b, a)]).toEqual([sees(a, b), sees(a, b)]);
      tally[sees(a, b) ? "seen" : "hidden"]++;

      const near = bodies
        .filter(({ position }) => apart(a, position) <= radius)
        .sort((x, y) => apart(a, x.position) - apart(a, y.position));
      const numbers = (list) => list.map((each) => bodies.indexOf(each));
      expect(numbers(sim.near(a, radius))).toEqual(numbers(near));
      expect(numbers(sim.near(a, radius, "odd"))).toEqual(numbers(near.filter(({ kind }) => kind === "odd")));
      tally.near += near.length;

      const size = radius < 1 ? 0 : radius / 8;
      const free =
        clearance(a) > size && bodies.every((each) => !each.radius || apart(a, each.position) > size + each.radius);
      expect(sim.isFree(a, size)).toBe(free);
      tally.free += free;
    });
    await sim.run({ until: 30_000 });
    expect(Math.min(...Object.values(tally))).toBeGreaterThan(20);
  },
);

test.each([1, 2, 3, 6, 7])("no action waits while its partner is in range and in sight (seed %i)", async (seed) => {
  const range = seed <= 6 ? 4 : Infinity;
  const world = randomWorld(seed, { range, radio: { lineOfSight: true } });
  const { sim, between, obstacles } = world;
  const bodies = crowd(world, 16, 2).filter(({ radius }) => radius > 0);
  const hosts = seed % 3 === 0 ? [sim, sim.runtime()] : [sim];
  const all = bodies.map((body, n) => hosts[n % hosts.length].component({ id: `c${n}`, body }));
  /** How far the two are within reach, or if negative out of it. */
  const margin = (pair) => {
    const line = pair.map((n) => bodies[n].position);
    return Math.min(range - apart(...line), ...obstacles.map((each) => lineToObstacle(line, each)));
  };
  const open = new Set();
  const margins = [];
  sim.every(130, () => {
    const pair = [0, 0].map(() => Math.floor(between(0, all.length)));
    if (margin(pair) > -0.01 || open.size > 20) return;
    const [reader, holder] = pair.map((n) => all[n]);
    const name = `note ${sim.now}`;
    open.add(pair);
    void holder.put([name]);
    const waiting = between() < 0.5 ? reader.get([name], { from: holder.id }) : reader.put([name], { to: holder.id });
    void waiting.then(() => open.delete(pair) && margins.push(margin(pair)));
  });
  sim.every(23, () => expect([...open].filter((pair) => margin(pair) > 1e-3)).toEqual([]));
  await sim.run({ until: 25_000 });
  expect(margins.length).toBeGreaterThan(5);
  // Plain geometry gives -1 for a line that cuts a corner by a rounding error.
  expect(margins.filter((each) => each !== -1 && Math.abs(each) > 1e-3)).toEqual([]);
});

test.each(seeds(4))("short rays that are cast again and again miss nothing that comes near (seed %i)", async (seed) => {
  const world = randomWorld(seed);
  const { sim, between } = world;
  const bodies = crowd(world, 24, 1);
  let hits = 0;
  sim.every(1700, () =>
    bodies[2].setPosition(sim.freeSpot(bodies[2].radius, { position: bodies[3].position, radius: 1 })),
  );
  sim.every(40, () => {
    for (const body of bodies) {
      const reach = between() < 0.95 ? 0.2 : 0.4;
      // Rays without an end are never answered from memory.
      const expected = body.rays(12).map((distance) => (distance <= reach ? distance : Infinity));
      hits += expected.some(Number.isFinite);
      if (String(body.rays(12, reach)) !== String(expected)) expect(body.rays(12, reach)).toEqual(expected);
    }
  });
  await sim.run({ until: 30_000 });
  expect(hits).toBeGreaterThan(1000);
});
