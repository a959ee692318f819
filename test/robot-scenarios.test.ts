import { cpSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { distance } from "scel";
import { runScenario } from "scel/sim";
import { describe, expect, test } from "vitest";
import flocking from "../scenarios/flocking/index.ts";
import foraging from "../scenarios/foraging/index.ts";
import warehouse from "../scenarios/warehouse/index.ts";
import { folder, ROOT, scel } from "./processes.ts";
import { child } from "./servers.ts";

/** The scenario, with a look at its simulation before the set-up. */
const observed = (scenario, observe) => ({
  ...scenario,
  setup(sim, params) {
    observe(sim);
    return scenario.setup(sim, params);
  },
});

describe("foraging", () => {
  const run = (params, seed = 1) => runScenario(foraging, { seed, until: 240_000, params: { robots: 12, ...params } });
  const harvest = ({ samples }) => samples.map(({ metrics }) => metrics.collected);

  test("recruitment brings more food home", async () => {
    const total = async (recruit) => {
      let sum = 0;
      for (const seed of [1, 2]) sum += (await run({ recruit }, seed)).metrics.collected;
      return sum;
    };
    const alone = await total(false);
    expect(alone).toBeGreaterThan(0);
    expect(await total(true)).toBeGreaterThan(1.3 * alone);
  });

  test("a radio that loses everything gives the harvest of robots that say nothing", async () => {
    const [deaf, mute] = [await run({ loss: 1 }), await run({ recruit: false })];
    expect(harvest(deaf)).toEqual(harvest(mute));
    expect(deaf.metrics.lost).toBeGreaterThan(0);
    expect([deaf.metrics.heard, mute.metrics.sent]).toEqual([0, 0]);
  });

  test("a robot that fails stays where it is and carries nothing, and no food is lost", async () => {
    const wrecks = new Map();
    const onSample = ({ metrics }, sim) => {
      expect(sim.near([8, 8], 12, "food").length + Math.round(60 * metrics.collected)).toBe(60);
      const failed = sim.components.filter((robot) => robot.attribute("state") === "failed");
      if (failed.length < 6) return;
      for (const body of sim.near([8, 8], 12).filter(({ solid }) => solid)) {
        if (!wrecks.has(body)) wrecks.set(body, body.position);
        expect([body.position, body.load]).toEqual([wrecks.get(body), []]);
      }
    };
    const params = { robots: 6, items: 60, failures: 1 };
    const { metrics } = await runScenario(foraging, { params, until: 620_000, onSample });
    expect(wrecks.size).toBe(6);
    expect(metrics.collected).toBeGreaterThan(0);
  });

  test("between real processes, the same controller recruits another, which drives to the food", async () => {
    const register = pathToFileURL(join(ROOT, "dist/packages/cli/src/loader/register.js")).href;
    const robot = (spec) =>
      child(process.execPath, ["--import", register, join(ROOT, "test/mock-forager.ts"), JSON.stringify(spec)]);
    const json = (line) => JSON.parse(line.slice(line.indexOf("[")));
    const [secret, food] = ["open sesame", [3, 4]];

    // The finder's wheels are jammed, so it goes on calling for as long as the other takes to join.
    const finder = robot({
      network: { listen: ["tcp://127.0.0.1:0"], secret },
      start: [3.1, 4, 0],
      food,
      jammed: true,
    });
    const peers = json(await finder.next(/^addresses/));
    await finder.next(/^state carrying/);
    // The recruit sets out away from the food, which its camera sees only from 0.3 m.
    const recruit = robot({ network: { peers, secret }, start: [4, 4, 0], food });
    await recruit.next(/^state searching/);
    expect(distance(json(await recruit.next(/^state fetching/)), food)).toBeGreaterThan(0.9);
    expect(distance(json(await recruit.next(/^gripped/)), food)).toBeLessThan(0.3);
  }, 60_000);
});

describe("flocking", () => {
  const run = (params, more) => runScenario(flocking, { params: { robots: 15, ...params }, until: 70_000, ...more });

  test("the flock heads one way, passes the gap and gathers at the roost, while 30% of its messages are lost", async () => {
    const { metrics, samples } = await run({});
    expect(metrics).toMatchObject({ through: 1, home: 1 });
    expect(samples.find(({ time }) => time === 8000).metrics.alignment).toBeGreaterThan(0.9);
    expect(metrics.lost / (metrics.lost + metrics.heard)).toBeCloseTo(0.3, 1);
  });

  test.each([
    ["that hears nothing", { loss: 1 }],
    ["whose robots are wider than the gap", { gap: 0.2 }],
  ])("a flock %s stays behind the wall", async (_name, params) => {
    expect((await run(params, { until: 40_000 })).metrics.through).toBe(0);
  });
});

describe("warehouse", () => {
  /** Runs it, and gives who loaded which order, and the goods of each order's station. */
  async function run(options, rows) {
    const [loads, goods] = [[], new Map()];
    const watched = observed(warehouse, (sim) => {
      const attribute = (id, name) => sim.components.find((each) => each.id === id).attribute(name);
      sim.events.subscribe(({ action, object, tuple }) => {
        if (action !== "put") return;
        if (tuple[0] === "order") goods.set(tuple[1], attribute(object, "goods"));
        if (tuple[0] === "load") loads.push({ order: tuple[1], carries: attribute(object, "carries") });
      });
    });
    const text = rows && `type octile\nheight ${rows.length}\nwidth ${rows[0].length}\nmap\n${rows.join("\n")}\n`;
    const map = rows && join(folder({ "m.map": text }), "m.map");
    return {
      ...(await runScenario(watched, { ...options, map })),
      loads,
      goods,
    };
  }

  test.each([1, 5])("each order is delivered once, by a vehicle that can carry it (seed %i)", async (seed) => {
    const { metrics, loads, goods } = await run({ seed });
    expect(metrics).toMatchObject({ delivered: 1, open: 0, idle: 6 });
    expect(metrics.blocked).toBeGreaterThan(0);
    expect(loads.map(({ order }) => order).sort((a, b) => a - b)).toEqual(Array.from({ length: 60 }, (_, i) => i + 1));
    for (const { order, carries } of loads) expect(carries).toContain(goods.get(order));
  });

  test.each([1, 2, 3])(
    "vehicles get past each other in a corridor that is too narrow for two (seed %i)",
    async (seed) => {
      const rows = ["....@@@@....", "....@@@@....", "............", "....@@@@...."];
      const params = { vehicles: 4, stations: 4, orders: 20, interval: 0, radius: 0.3 };
      expect((await run({ seed, params }, rows)).metrics.delivered).toBe(1);
    },
  );

  test.each([1, 2, 3])("stations and vehicles are all on one side of a wall without a door (seed %i)", async (seed) => {
    const params = { vehicles: 2, stations: 4, orders: 10 };
    const { metrics } = await run({ seed, params, until: 200_000 }, Array(6).fill("......@......"));
    expect(metrics.delivered).toBe(1);
  });

  test("a map without room for the fleet is refused", async () => {
    await expect(run({}, ["..", ".."])).rejects.toThrow("the map has no room for 14 stations and vehicles");
  });
});

test.each(["foraging", "flocking", "warehouse"])("a copy of the folder of %s gives the bundled run", async (name) => {
  const cwd = folder();
  cpSync(join(ROOT, "scenarios", name), join(cwd, "mine"), { recursive: true });
  const digestOf = async (scenario) =>
    JSON.parse((await scel(["sim", scenario, "--until", "5s", "--json"], cwd)).stdout).digest;
  const bundled = await digestOf(name);
  expect(bundled).toMatch(/^[0-9a-f]{64}$/);
  expect(await digestOf("./mine")).toBe(bundled);
});

test.each([
  ["robots", 2.5, foraging],
  ["failures", 2, foraging],
  ["gap", 0, flocking],
  ["robots", 0, flocking],
  ["stations", 1, warehouse],
  ["radius", 0, warehouse],
])("the parameter %s is refused at %d", async (name, value, scenario) => {
  await expect(runScenario(scenario, { params: { [name]: value } })).rejects.toThrow(`"${name}"`);
});
