import { actuator, agent, fromTuple, where } from "scel";
import { parsePatterns, patternAgent, patternState } from "scel/patterns";
import { createSimulation } from "scel/sim";
import { describe, expect, test } from "vitest";
import { world } from "./fixtures.ts";

/** Components on runtimes of their own, 50 ms apart, that all run a watchpoint. */
function apart(text, options, specs, latency = 50) {
  const sim = createSimulation({ latency });
  const watchpoint = patternAgent(parsePatterns(text), options);
  const hosts = specs.map(() => sim.runtime());
  const nodes = specs.map((spec, i) => hosts[i].component({ ...spec, agents: [...(spec.agents ?? []), watchpoint] }));
  const matches = [];
  sim.events.subscribe((event) => event.type === "match" && matches.push(event.time));
  return { sim, hosts, nodes, matches };
}

describe("a predicate that depends on what is in a channel", () => {
  test.each([
    ["LDP-Basic reports it while work is still on its way", false, true],
    ["LDP-Snapshot reports it only once it is so", true, false],
  ])("termination: %s", async (_, snapshot, early) => {
    const { sim, nodes, matches } = apart(
      "scalar idle; forall (a, b) where (a.id < b.id) & a.idle & b.idle;",
      { snapshot },
      [
        {
          id: "p",
          attributes: { idle: true },
          actuators: [actuator(["work"], () => nodes[0].setAttribute("idle", false))],
        },
        { id: "q", attributes: { idle: false } },
      ],
    );
    const [p, q] = nodes;
    await sim.run(q.put(["hello"], { to: "p" }));
    sim.at(2990, () => {
      void q.put(["work"], { to: "p" });
      q.setAttribute("idle", true);
    });
    sim.at(6500, () => p.setAttribute("idle", true));
    await sim.run({ until: 9000 });
    expect(matches.some((time) => time < 6500)).toBe(early);
    expect(matches.some((time) => time > 6500)).toBe(true);
  });

  test.each([
    ["LDP-Basic miscounts them", false, true],
    ["LDP-Snapshot never does", true, false],
  ])("two tokens that go round a ring: %s", async (_, snapshot, miscounts) => {
    const pass = agent("pass", async (self, to) => {
      for (;;) {
        await self.get(["token"]);
        await self.sleep(30 * self.random());
        await self.put(["token"], { to });
        self.setAttribute("tokens", self.attribute("tokens") - 1);
      }
    });
    const count = agent("count", (self) => {
      self.watch(["token"]).subscribe(() => self.setAttribute("tokens", self.attribute("tokens") + 1));
      return self.sleep(Infinity);
    });
    const specs = [1, 1, 0].map((tokens, i) => ({
      id: String(i),
      attributes: { tokens },
      tuples: tokens ? [["token"]] : [],
      agents: [count(), pass(String((i + 1) % 3))],
    }));
    const text = "scalar tokens; forall (a, b, c) where (a.id == 0) & (a.tokens + b.tokens + c.tokens != 2);";
    const { sim, nodes, matches } = apart(text, { snapshot }, specs, [5, 40]);
    let passes = 0;
    sim.events.subscribe((event) => event.type === "action" && event.action === "put" && passes++);
    await sim.run({ until: 30_500 });
    expect(matches.length > 0).toBe(miscounts);
    expect(patternState(nodes[0]).statements[0].messages).toBeGreaterThan(50);
    expect(passes).toBeGreaterThan(300);
  });
});

const ROOTED = "scalar got; forall (a, b) where (a.id == 1) & (b.heldMessages == 0);";
const pair = (options = {}) =>
  apart(ROOTED, { snapshot: true, period: 10_000, ...options }, [
    { id: "1" },
    { id: "2", attributes: { got: fromTuple(["n", Number]) } },
  ]);

// At 50 ms a hop, the root closes after four hops at 10,200, and the search is done four hops later.
test("puts to other members and to groups wait for its end, in order, and other puts do not", async () => {
  const { sim, hosts, nodes } = pair();
  const outsider = hosts[0].component({ id: "outsider" });
  const arrivals = [];
  for (const node of [...nodes, outsider])
    node.watch(["n", Number]).subscribe(([, n]) => arrivals.push([n, node.id, sim.now]));
  await sim.run(nodes[0].put(["hello"], { to: "2" }));
  sim.at(10_210, () => {
    for (const [n, to] of ["2", "outsider", where`id == "2"`, "2", "1"].entries()) void nodes[0].put(["n", n], { to });
  });
  await sim.run({ until: 11_000 });
  expect(arrivals).toEqual([
    [1, "outsider", 10_210],
    [4, "1", 10_210],
    [0, "2", 10_450],
    [2, "2", 10_450],
    [3, "2", 10_450],
  ]);
});

test("a predicate can count the puts that are held back", async () => {
  const text = "forall (a, b) where (a.id == 1) & (a.heldMessages + b.heldMessages == 2);";
  const { sim, nodes, matches } = apart(text, { snapshot: true, period: 10_000 }, [{ id: "1" }, { id: "2" }]);
  sim.at(10_210, () => Promise.all([nodes[0].put([1], { to: "2" }), nodes[0].put([2], { to: "2" })]));
  await sim.run({ until: 25_000 });
  expect(matches).toEqual([10_350]);
});

test("another program's searches wait for its end, and none is lost", async () => {
  const { sim, nodes } = pair();
  const other = patternAgent(parsePatterns("forall (a, b) where a.id == 1;"), { name: "other", period: 10_250 });
  const times = [];
  sim.events.subscribe((event) => event.type === "match" && event.program === "other" && times.push(event.time));
  sim.at(1, () => nodes.map((node) => node.spawn(other)));
  await sim.run({ until: 11_000 });
  expect(times).toEqual([10_450]);
});

test.each([0, 1])("a lock expires, so that a dead node blocks nobody (node %i dies)", async (dead) => {
  const { sim, hosts, nodes, matches } = pair({ lockTimeout: 2000 });
  const survivor = nodes[1 - dead];
  hosts[1 - dead].component({ id: "bystander" });
  sim.at(10_210, () => sim.crash(hosts[dead]));
  await sim.run({ until: 10_260 });
  const times = [];
  sim.events.subscribe((event) => event.type === "action" && times.push(event.time));
  void survivor.put(["free"], { to: where`id == "bystander"` });
  await sim.run({ until: 15_000 });
  expect(times).toEqual([dead === 1 ? 12_000 : 12_050]);
  expect(matches).toEqual([]);
  expect(patternState(survivor).snapshots.voided).toBe(dead);
});

test("snapshots that overlap take turns, so that their actions do not collide", async () => {
  const counter = "scalar k = 0; forall (a, b) where true do b.k = b.k + 1;";
  const [basic, locked] = [
    await world(counter, "ring:12").tick(),
    await world(counter, "ring:12", { snapshot: true }).tick(),
  ];
  expect([new Set(basic.values("k")), new Set(locked.values("k"))]).toEqual([new Set([1]), new Set([2])]);
  expect(locked.total(({ snapshots }) => snapshots.taken)).toBe(12);
});
