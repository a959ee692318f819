import { createRuntime, where } from "scel";
import { createSimulation, loadTopology, runScenario, scenario } from "scel/sim";
import { expect, test } from "vitest";

const everyone = where`true`;

function populated(options) {
  const sim = createSimulation(options);
  return { sim, all: sim.topology.nodes.map(({ id }) => sim.component({ id })) };
}

async function reachedBy(sender, all) {
  await sender.put(["hello"], { to: everyone });
  const heard = await Promise.all(all.map((each) => each.tryGet(["hello"])));
  return all.filter((_, i) => heard[i]).map(({ id }) => id);
}

test("components interact only along the links of their ids", async () => {
  const { all } = populated({ topology: "grid:5x5" });
  expect(await reachedBy(all[0], all)).toEqual(["1", "5"]);
  expect(await reachedBy(all[12], all)).toEqual(["7", "11", "13", "17"]);
});

test("a real runtime takes a topology too", async () => {
  const runtime = await createRuntime({ topology: "line:5" });
  const all = ["0", "1", "2", "3"].map((id) => runtime.component({ id }));
  expect(await reachedBy(all[1], all)).toEqual(["0", "2"]);
  expect(all[3].attributes).toEqual({ id: "3", position: [3, 0] });
  await runtime.close();
});

test("a component whose id is no node reaches only itself, and namesakes share their node", async () => {
  const { sim, all } = populated({ topology: "line:20" });
  const [stranger, twin] = [sim.component({ id: "x" }), sim.component({ id: "1" })];
  const others = [...all, stranger, twin, sim.component({ id: "x" })];
  expect(await reachedBy(stranger, others)).toEqual([]);
  expect(await reachedBy(all[0], others)).toEqual(["1", "1"]);
  expect(await reachedBy(twin, others)).toEqual(["0", "1", "2"]);
  await stranger.put(["note"], { to: "x" });
  expect(await stranger.tryQry(["note"], { from: "x" })).toEqual(["note"]);
  await twin.remove();
  expect(await all[0].put(["hello"], { to: everyone })).toBe(1);
});

test("a node's attributes are defaults under the component's own, and a body replaces its position", () => {
  const nodes = [{ id: "a", attributes: { position: [1, 2], floor: 3, room: "hall" } }];
  const sim = createSimulation({ topology: { nodes, links: [] } });
  const own = sim.component({ id: "a", attributes: { floor: 4, room: undefined } });
  expect(own.attributes).toEqual({ id: "a", position: [1, 2], floor: 4 });
  const mobile = sim.component({ id: "a", body: sim.body({ position: [0, 0] }) });
  expect(mobile.attributes).toEqual({ id: "a", floor: 3, room: "hall" });
});

test.each(["its own", "another"])(
  "a waiting action proceeds once a linked component joins %s runtime",
  async (which) => {
    const sim = createSimulation({ topology: "line:3", latency: 5 });
    const host = which === "another" ? sim.runtime() : sim;
    const first = sim.component({ id: "0" });
    host.component({ id: "2", tuples: [["fuel", 2]] });
    sim.at(1000, () => host.component({ id: "1", tuples: [["fuel", 1]] }));
    const both = Promise.all([first.get(["fuel", Number], { from: everyone }), first.put(["hello"], { to: "1" })]);
    expect(await sim.run(both)).toEqual([["fuel", 1], 1]);
    await expect(sim.run(first.put(["hello"], { to: "2", timeout: 500 }))).rejects.toThrow(/timed out|500/);
  },
);

test.each(["its own", "another"])("a link with %s runtime holds only while it is within the range", async (which) => {
  const sim = createSimulation({ topology: "line:3", range: 0.5 });
  const host = which === "another" ? sim.runtime() : sim;
  expect(sim.topology.links).toEqual([]);
  const first = sim.component({ id: "0" });
  host.component({ id: "2", attributes: { position: [0, 0] }, tuples: [["fuel", 2]] });
  host.component({ id: "1", body: sim.body({ position: [10.5, 0], velocity: [-1, 0] }), tuples: [["fuel", 1]] });
  expect(await sim.run(first.get(["fuel", Number], { from: everyone }))).toEqual(["fuel", 1]);
  expect(sim.now).toBeCloseTo(10_000);
});

test("under positions alone the range decides, so components may move", async () => {
  const { sim, all } = populated({ topology: "random:40", range: 10, seed: 3 });
  const linked = sim.topology.links.filter(([a]) => a === "0").map(([, b]) => b);
  expect(await reachedBy(all[0], all)).toEqual(linked);
  for (const mover of [all[0], all[39]]) mover.setAttribute("position", [-100, -100]);
  expect(await reachedBy(all[0], all)).toEqual(["39"]);
  expect(sim.topology).toEqual(loadTopology("random:40", { range: 10, seed: 3 }));
});

test("a loaded topology of positions brings its range, and a host's own range links it anew", async () => {
  const topology = structuredClone(loadTopology("random:30", { range: 2 }));
  const { sim, all } = populated({ topology });
  expect(sim.topology).toEqual(topology);
  expect(await reachedBy(all[0], all)).toEqual(topology.links.filter(([a]) => a === "0").map(([, b]) => b));
  expect(createSimulation({ topology, range: 100 }).topology.links).toHaveLength((30 * 29) / 2);
});

test("a further runtime cannot have a topology of its own", () => {
  expect(() => createSimulation().runtime({ topology: "line:2" })).toThrow('no option "topology"');
  expect(createSimulation().topology).toBeUndefined();
});

test("a run's topology overrides the world's, and takes the world's range", async () => {
  const counting = scenario({
    until: 0,
    world: () => ({ topology: "line:3", range: 1000 }),
    setup: ({ topology }) => ({ nodes: () => topology.nodes.length, range: () => topology.range ?? 0 }),
  });
  const metricsOf = async (options) => (await runScenario(counting, options)).metrics;
  expect(await metricsOf({})).toEqual({ nodes: 3, range: 0 });
  expect(await metricsOf({ topology: "random:7" })).toEqual({ nodes: 7, range: 1000 });
  expect(await metricsOf({ topology: "random:7", range: 2 })).toEqual({ nodes: 7, range: 2 });
  await expect(metricsOf({ topology: "ring:0" })).rejects.toThrow(/^"ring:0" is no topology/);
});

test("the world's range cuts no link of a topology that replaces the world's, but a run's range does", async () => {
  const counting = scenario({
    until: 0,
    world: () => ({ range: 0.5 }),
    setup: ({ topology }) => ({ links: () => topology.links.length }),
  });
  expect((await runScenario(counting, { topology: "line:3" })).metrics.links).toBe(2);
  expect((await runScenario(counting, { topology: "line:3", range: 0.5 })).metrics.links).toBe(0);
});
