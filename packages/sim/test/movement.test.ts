import { distance, where } from "scel";
import { createSimulation } from "scel/sim";
import { expect, test } from "vitest";

test("components with a position interact within the range, and one without reaches everyone", async () => {
  const sim = createSimulation({ range: 5 });
  const at = (id, position) => sim.component({ id, attributes: { position } });
  const [a, base] = [
    at("a", [0, 0]),
    at("base", undefined),
    at("edge", [3, 4]),
    at("above", [3, 4, 1]),
    at("far", [-6, 0]),
  ];
  expect(await a.put(["hi"], { to: where`true` })).toBe(2);
  expect(await base.put(["hi"], { to: where`true` })).toBe(4);
  const waiting = a.put(["hi"], { to: "far" });
  a.setAttribute("position", [-1, 0]);
  expect(await waiting).toBe(1);
});

test("a body moves by its velocity in units a second, and stops at a wall", async () => {
  const sim = createSimulation({ arena: [100, 50] });
  const body = sim.body({ position: [10, 10], velocity: [2, 4] });
  await sim.run({ until: 5000 });
  expect([body.position, body.blocked]).toEqual([[20, 30], false]);
  await sim.run({ until: 60_000 });
  expect([body.position, body.velocity, body.blocked]).toEqual([[30, 50], [0, 0], true]);
  body.setVelocity([-1, 0]);
  await sim.run({ until: 70_000 });
  expect([body.position, body.blocked]).toEqual([[20, 50], false]);
  expect(() => sim.body({ position: [101, 0] })).toThrow("[101, 0] lies outside the arena [100, 50]");
  expect(() => body.setVelocity([1, Number.NaN])).toThrow("a velocity must be [x, y]");
});

test("the body decides who is in range, whatever the position attribute says", async () => {
  const sim = createSimulation({ range: 1 });
  const a = sim.component({ id: "a", attributes: { position: [0, 0] } });
  sim.component({ id: "liar", attributes: { position: [0, 0] }, body: sim.body({ position: [9, 9] }) });
  sim.component({
    id: "lost",
    attributes: { position: [9, 9] },
    body: sim.body({ position: [0, 1] }),
    tuples: [["here"]],
  });
  expect(await a.put(["hi"], { to: where`true` })).toBe(1);
  expect(await a.tryQry(["here"], { from: "lost" })).toBeDefined();
});

test.each(["waiter", "partner"])("a waiting action proceeds at the instant the %s moves into range", async (mover) => {
  const sim = createSimulation({ range: 100 });
  const bodies = { waiter: sim.body({ position: [0, 0] }), partner: sim.body({ position: [1000, 0] }) };
  const waiter = sim.component({ id: "waiter", body: bodies.waiter });
  sim.component({ id: "partner", body: bodies.partner, tuples: [["fuel"]] });
  const both = Promise.all([waiter.get(["fuel"], { from: where`true` }), waiter.put(["hi"], { to: "partner" })]);
  sim.at(1000, () => bodies[mover].setVelocity([mover === "waiter" ? 10 : -10, 0]));
  await sim.run(both);
  expect(sim.now).toBeCloseTo(91_000, 5);
});

test("a pass that lasts a few milliseconds is not missed", async () => {
  const sim = createSimulation({ range: 10 });
  const waiter = sim.component({ id: "waiter", attributes: { position: [0, 0] } });
  sim.component({ id: "comet", body: sim.body({ position: [-5000, 9.999], velocity: [100, 0] }), tuples: [["dust"]] });
  expect(await sim.run(waiter.get(["dust"], { from: "comet" }), { until: 60_000 })).toEqual(["dust"]);
});

test.each([1, 2, 3])(
  "among wandering bodies, no action waits while its partner is in range (seed %i)",
  async (seed) => {
    const sim = createSimulation({ seed, range: 12, arena: [150, 150] });
    const bodies = Array.from({ length: 40 }, () => sim.body({ position: [150 * sim.random(), 150 * sim.random()] }));
    const all = bodies.map((body, n) => sim.component({ id: `c${n}`, attributes: { n }, body, tuples: [["hello"]] }));
    const open = new Set();
    const gap = ([a, b]) => distance(bodies[a].position, bodies[b].position);
    const gapsAtMeeting = [];
    sim.every(400, () => {
      const [a, b, c] = [0, 0, 0].map(() => Math.floor(40 * sim.random()));
      bodies[c].setVelocity([30 * sim.random() - 15, 30 * sim.random() - 15]);
      const pair = [a % 20, b];
      if (gap(pair) <= 12) return;
      open.add(pair);
      void all[pair[0]].qry(["hello"], { from: c % 2 ? `c${b}` : where`n == ${b}` }).then(() => {
        open.delete(pair);
        gapsAtMeeting.push(gap(pair));
      });
    });
    sim.every(17, () => expect([...open].filter((pair) => gap(pair) < 12 - 1e-6)).toEqual([]));
    await sim.run({ until: 200_000 });
    expect(gapsAtMeeting.length).toBeGreaterThan(20);
    expect(gapsAtMeeting.filter((each) => each > 12 || each < 12 - 1e-6)).toEqual([]);
  },
);

test("a component that has waited only for itself still hears of a meeting once it waits for others", async () => {
  const sim = createSimulation({ range: 10 });
  const body = sim.body({ position: [0, 0] });
  const walker = sim.component({ id: "walker", body });
  sim.component({ id: "post", attributes: { position: [12, 0] }, tuples: [["news"]] });
  const tired = walker.until(where`tired == true`);
  body.setVelocity([1, 0]);
  await sim.run({ until: 1000 });
  await sim.run(walker.qry(["news"], { from: "post" }));
  expect(sim.now).toBeCloseTo(2000);
  walker.setAttribute("tired", true);
  await tired;
});
