import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { agent } from "scel";
import { runScenario, scenario } from "scel/sim";
import { expect, test } from "vitest";
import { folder } from "../../../test/processes.ts";

const worker = agent("worker", async (self, fails) => {
  await self.sleep(500);
  await self.put(["far", Infinity, new Uint8Array([1])]);
  self.setAttribute("time", "=late");
  await self.sleep(1000);
  if (fails) throw new Error("broken");
});

const story = scenario({
  params: { fails: false },
  until: 2000,
  setup(sim, { fails }) {
    sim.component({ id: "a", body: sim.body({ position: [0, 0], velocity: [-2, 0] }), agents: [worker(fails)] });
    sim.at(1200, () => sim.component({ id: "b", attributes: { crew: ["x", "y"] } }));
  },
});

function files() {
  const [trace, attributes] = ["trace.jsonl", "attributes.csv"].map((name) => join(folder(), name));
  const events = () => readFileSync(trace, "utf8").trimEnd().split("\n").map(JSON.parse);
  return { options: { trace, attributes }, events, table: () => readFileSync(attributes, "utf8") };
}

test("a trace has every event from the set-up on, attributes have a row a sample, and neither changes the run", async () => {
  const { options, events, table } = files();
  const { digest } = await runScenario(story, { seed: 3, ...options });
  expect(digest).toBe((await runScenario(story, { seed: 3 })).digest);
  const tuple = ["far", { $number: "Infinity" }, { $bytes: "AQ==" }];
  expect(events()).toEqual([
    { type: "trace", time: 0, version: 1, seed: 3 },
    { type: "component", time: 0, component: "a", change: "joined" },
    { type: "agent", time: 0, component: "a", agent: "worker", change: "started" },
    { type: "action", time: 500, action: "put", subject: "a", object: "a", tuple },
    { type: "attribute", time: 500, component: "a", name: "time", value: "=late" },
    { type: "component", time: 1200, component: "b", change: "joined" },
    { type: "agent", time: 1500, component: "a", agent: "worker", change: "finished" },
  ]);
  expect(table().split("\n")).toEqual([
    "time,id,position.x,position.y,attribute.time,crew",
    "0,a,0,0,,",
    "1000,a,-2,0,'=late,",
    "2000,a,-4,0,'=late,",
    '2000,b,,,,"[""x"",""y""]"',
    "",
  ]);
});

test("a run that fails leaves its files, up to the error", async () => {
  const { options, events, table } = files();
  await expect(runScenario(story, { params: { fails: true }, ...options })).rejects.toThrow("broken");
  expect(events().find(({ type }) => type === "error")).toMatchObject({
    time: 1500,
    error: { component: "a", agent: "worker", message: expect.stringContaining("broken") },
  });
  expect(parse(table())).toHaveLength(3);
});

test("a column that first appears after many rows is empty in all of those", async () => {
  const { options, table } = files();
  const setup = (sim) => {
    const component = sim.component({ id: "é\n", attributes: { text: "ü".repeat(200) } });
    sim.at(1000, () => component.setAttribute("late", true));
  };
  await runScenario({ until: 1000, sample: 1, setup }, options);
  const rows = parse(table(), { columns: true });
  expect(rows).toEqual(
    Array.from({ length: 1001 }, (_, n) => ({
      time: `${n}`,
      id: "é\n",
      text: "ü".repeat(200),
      late: n < 1000 ? "" : "true",
    })),
  );
});

test.skipIf(!existsSync("/dev/full"))("a full disk is an error, and not a short file", async () => {
  await expect(runScenario(story, { trace: "/dev/full" })).rejects.toThrow(/cannot write \/dev\/full: ENOSPC/);
});
