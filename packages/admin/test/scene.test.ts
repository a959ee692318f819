import { createSimulation } from "scel/sim";
import { expect, test } from "vitest";
import { eventually, pair, serve } from "./fixtures.ts";

const all = (frames, part) => frames.flatMap((frame) => frame[part] ?? []);

test("a dashboard hears of components, links and changes in both runtimes", async () => {
  const { api, here, there } = await pair({ range: 10 });
  here.component({ id: "a", attributes: { position: [0, 0], state: { heat: 1 } } });
  const b = there.component({ id: "b", attributes: { position: [6, 8], state: { heat: Infinity } } });
  there.component({ id: "far", attributes: { position: [6, 18.5] } });
  const { messages, socket } = await api.subscribe("scene");
  await eventually(() => messages[0]).toMatchObject({
    joined: [
      [0, "a", expect.any(String)],
      [1, "b", expect.any(String)],
      [2, "far", expect.any(String)],
    ],
    links: [0, 1],
    names: ["id", "position", "state", "state.heat"],
    census: { components: 3, runtimes: 2 },
  });
  messages.length = 0;
  socket.send(JSON.stringify({ links: true, colorBy: "state.heat", where: "state.heat > 5" }));
  await eventually(() => all(messages, "changed")).toEqual([
    [0, 0, 0, 1, 0],
    [1, 6, 8, "Infinity", 1],
  ]);
  socket.send(JSON.stringify({ links: true, where: "state.heat >" }));
  await eventually(() => messages.at(-1)).toMatchObject({ where: "state.heat > 5", fault: { column: 13 } });
  await b.remove();
  await eventually(() => all(messages, "left")).toEqual([1]);
  await eventually(() => messages.findLast(({ links }) => links)?.links).toEqual([]);
});

test("among 10,000 components, a storm of changes makes few frames, which hold only the outcome", async () => {
  const sim = createSimulation({ topology: "grid:100x100" });
  const [first] = sim.topology.nodes.map(({ id }) => sim.component({ id, attributes: { heat: 0 } }));
  const start = performance.now();
  const { messages, socket } = await (await serve(sim)).subscribe("scene");
  socket.send(JSON.stringify({ links: true, colorBy: "heat" }));
  await eventually(() => messages.at(-1)?.colorBy).toBe("heat");
  expect(all(messages, "joined")).toHaveLength(10_000);
  expect(all(messages, "links")).toHaveLength(2 * 2 * 99 * 100);
  const before = messages.length;
  for (let heat = 1; heat <= 5000; heat++) first.setAttribute("heat", heat);
  await eventually(() => all(messages.slice(before), "changed")).toEqual([[0, 0, 0, 5000, 0]]);
  expect(all(messages, "events").length).toBeLessThanOrEqual(20);
  expect(messages.some(({ sampled }) => sampled)).toBe(true);
  expect(messages.length).toBeLessThanOrEqual(1 + (performance.now() - start) / 95);
});

test("a dashboard hears of the ground once, and of bodies and layers only when they change", async () => {
  const sim = createSimulation({ arena: [10, 10], obstacles: [{ position: [8, 8], radius: 1 }] });
  const body = sim.body({ position: [1, 1], radius: 0.2, heading: 1 });
  const [crumb, stone] = ["food", "stone"].map((kind) => sim.body({ position: [1, 1.1], solid: false, kind }));
  const [scent] = ["scent", "heat"].map((name) => sim.layer(name, { cell: 1 }));
  sim.component({ id: "r1", body });
  const { messages } = await (await serve(sim)).subscribe("scene");
  await eventually(() => messages.length).toBeGreaterThan(0);
  const first = messages.shift();
  expect(first).toMatchObject({
    stage: { arena: [10, 10], ground: { bounds: { right: 10 }, circles: [{ x: 8, y: 8, radius: 1 }] } },
    changed: [[0, 1, 1, null, 0, [0.2, 1, "solid"]]],
    kinds: [{ name: "food" }, { name: "stone" }],
    shadings: [{ name: "scent" }, { name: "heat" }],
  });
  expect(first.bodies.changed).toHaveLength(2);

  body.carry(crumb);
  stone.remove();
  scent.add([5, 5], 3);
  await eventually(() => all(messages, "shadings")).toEqual([expect.objectContaining({ ceiling: 5 }), null]);
  const seen = messages.length;
  await eventually(() => messages.length).toBeGreaterThan(seen + 5);
  expect(all(messages, "bodies")).toEqual([
    { changed: [[crumb.serial, 1, 1, 0, 0.2, 0, "load"]], gone: [stone.serial] },
  ]);
  expect(["stage", "kinds", "changed", "shadings"].map((part) => all(messages, part).length)).toEqual([0, 0, 0, 2]);

  body.drive(0, 0.5);
  await sim.run({ until: 1000 });
  await eventually(() => all(messages, "changed").at(-1)?.[5]).toEqual([0.2, 1.5, "solid"]);
});
