import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseProgram } from "scel/agapia";
import { runScenario } from "scel/sim";
import { expect, test } from "vitest";
import perfect from "../scenarios/perfect/index.ts";
import ring from "../scenarios/ring/index.ts";
import { folder, ROOT } from "./processes.ts";
import { serve, start } from "./servers.ts";

const [RING, PERFECT] = ["ring", "perfect"].map((name) =>
  readFileSync(join(ROOT, "scenarios", name, `${name}.agapia`), "utf8"),
);

/** How many of these rings announce termination while a process has work or a job is on its way. */
async function falseAlarms(text, sizes, seeds) {
  const program = parseProgram(text);
  let alarms = 0;
  for (const size of sizes) {
    for (let seed = 1; seed <= seeds; seed++) {
      const { east, south } = await program.run({ north: [{ size, budget: seed % 5 }], seed, keep: 0 });
      expect([east[0].token, south.length]).toEqual([{ at: 0, color: "white" }, size]);
      if (south.some(({ work }) => work > 0) || east[0].post.some((jobs) => jobs > 0)) alarms++;
    }
  }
  return alarms;
}

test("the ring has the flags of the paper's example 4.2", () => {
  const flags = Object.fromEntries(
    parseProgram(RING)
      .definitions()
      .map(({ name, flag }) => [name, flag]),
  );
  expect(flags).toEqual({ Open: "ok", Join: "ok", Turn: "ok", Start: "ok", Round: "ok", Ring: "war0" });
});

test("every ring announces termination, and only once all work has ended", async () => {
  expect(await falseAlarms(RING, [1, 2, 3, 4, 5, 7, 10, 16], 60)).toBe(0);
  expect(await falseAlarms(RING, [50, 100], 4)).toBe(0);
});

test("a ring whose processes never turn black announces it too early", async () => {
  expect(await falseAlarms(RING.replace("if (to < seat) color = black;", ""), [5], 60)).toBeGreaterThan(0);
});

test("the perfect numbers up to 500 are 6, 28 and 496", async () => {
  const program = parseProgram(PERFECT);
  const { south, processes } = await program.run({ north: [{ limit: 500 }], keep: 0 });
  expect([program.flag, south, processes]).toEqual(["ok", [{ found: [6, 28, 496] }], 3]);
});

test("both scenarios reach their goals in the simulator", async () => {
  const { metrics, goals, samples } = await runScenario(ring, { until: 60_000 });
  expect(metrics).toMatchObject({ active: 0, announced: 1 });
  expect(samples.findLast((sample) => sample.metrics.active > 0).time).toBeLessThan(goals.terminated);
  expect(metrics.jobsSent).toBeGreaterThan(12);
  expect((await runScenario(perfect, { params: { limit: 30 } })).metrics).toMatchObject({
    found: 2,
    largest: 28,
    done: 1,
  });
});

test("a ring whose processes alternate between two operating system processes gives the direct run's scenario", async () => {
  const text = RING.replace("100 + random(400)", "random(2)");
  const cwd = folder({
    "site.ts": `import { parseProgram } from "scel/agapia";
      export default (runtime) => void runtime.component({ id: "far", agents: [parseProgram(${JSON.stringify(text)}).site()] });`,
  });
  const { addresses } = await serve("site.ts", ["--listen", "tcp://127.0.0.1:0"], { cwd });
  const runtime = await start({ peers: addresses });
  const program = parseProgram(text);
  const conductor = runtime.component({ id: "near", agents: [program.site()] });
  const options = { north: [{ size: 5, budget: 3 }], seed: 4 };
  const scenario = await program.runOn(conductor, { ...options, name: "ring", sites: ["near", "far"], linger: true });
  expect(scenario).toEqual(await program.run(options));
  expect(runtime.components.map(({ id }) => id)).toEqual(["near", "ring/0", "ring/2", "ring/4"]);
  expect(await conductor.qry(["spatial", Object], { from: "ring/5" })).toEqual(["spatial", scenario.south[4]]);
  expect(runtime.errors).toEqual([]);
});
