import { verify } from "scel/sim";
import { expect, test } from "vitest";
import { Frontier, pathTo } from "../src/searching/frontier.ts";
import { NOTHING_OBSERVED } from "../src/searching/observations.ts";
import { runSlice } from "../src/searching/slice.ts";
import { enumerate, randomProgram, wander } from "./random-programs.ts";

const FIRST = Number(process.env.REDUCTION_SEED ?? 1);
const SCALE = Number(process.env.REDUCTION_SCALE ?? 1);
const seeds = (count) => Array.from({ length: count * SCALE }, (_, i) => FIRST + i);

/** The search alone, in small slices, with no random schedule to make up for one that it misses. */
async function searched(program, options, most) {
  const outcomes = new Set();
  const scenario = program({ outcomes });
  const question = { until: scenario.until, params: {}, goal: null, crashes: 0, partitions: 0, ...options };
  let [observed, frontier, lead] = [NOTHING_OBSERVED, new Frontier(), undefined];
  for (let schedules = 0; schedules < most; ) {
    const work = { kind: "search", path: pathTo(lead), observed };
    const result = await runSlice(scenario, {
      question,
      work,
      mostRuns: 7,
      milliseconds: Infinity,
      deadline: Infinity,
    });
    expect(result.finding).toBe(undefined);
    schedules += result.runs;
    if (result.observed === undefined) frontier.absorb(lead, result.path);
    else [observed, frontier] = [result.observed, new Frontier()];
    lead = frontier.take();
    if (lead === undefined && result.observed === undefined) return { schedules, outcomes };
  }
  return undefined;
}

async function compare(seed, shape, most, options = {}) {
  const program = randomProgram(seed, shape);
  const [outcomes, states] = [new Set(), new Set()];
  const plain = await enumerate(program({ outcomes, states }), most, options);
  if (!plain) return undefined;
  const reduced = await searched(program, options, Infinity);
  expect([...reduced.outcomes].sort(), `the outcomes of seed ${seed}`).toEqual([...outcomes].sort());
  return { program, states, plain, reduced: reduced.schedules, outcomes: outcomes.size };
}

const total = (runs, key) => runs.reduce((sum, run) => sum + run[key], 0);

test("the reduced search finds exactly the outcomes and the violations of plain enumeration", {
  timeout: SCALE * 120_000,
}, async () => {
  const runs = [];
  for (const seed of seeds(80)) {
    const run = await compare(seed, {}, 1000);
    if (run === undefined) continue;
    runs.push(run);
    if (run.states.size < 3) continue;
    // Every combination of the marks that each component has in some schedule.
    const marksAt = (place) =>
      [...new Set([...run.states].map((state) => Math.floor(state / place) % 3))].map((mark) => mark * place);
    for (const forbidden of marksAt(9).flatMap((x) => marksAt(3).flatMap((y) => marksAt(1).map((z) => x + y + z)))) {
      const { verdict, notes } = await verify(run.program({ forbidden }));
      expect([verdict, notes], `seed ${seed}, marks ${forbidden}`).toEqual([
        run.states.has(forbidden) ? "failed" : "proved",
        [],
      ]);
    }
  }
  expect(runs.length).toBeGreaterThan(40);
  expect(runs.filter(({ outcomes }) => outcomes > 1).length).toBeGreaterThan(15);
  expect(total(runs, "reduced")).toBeLessThan(total(runs, "plain") / 5);
});

const BETWEEN_RUNTIMES = {
  focused: true,
  ids: ["y", "x"],
  kinds: ["put", "tryGet", "get", "timed", "take", "mark", "open"],
};

test.each([
  ["in larger programs", { agents: 4, length: 3 }, {}, 20],
  ["with a runtime for each component", { ...BETWEEN_RUNTIMES, agents: 2, length: 2 }, { spread: true }, 8],
  ["with a crash", { ...BETWEEN_RUNTIMES, agents: 1, length: 2, durable: true }, { spread: true, crashes: 1 }, 4],
  ["with a partition", { ...BETWEEN_RUNTIMES, agents: 1, length: 2 }, { spread: true, partitions: 1 }, 4],
])(
  "%s, no random schedule has an outcome that the search lacks",
  { timeout: SCALE * 120_000 },
  async (_name, shape, options, count) => {
    let racy = 0;
    for (const seed of seeds(count)) {
      const program = randomProgram(seed, shape);
      const reduced = await searched(program, options, 300);
      if (reduced === undefined) continue;
      const outcomes = new Set();
      await wander(program({ outcomes }), 40, options);
      expect(
        [...outcomes].filter((outcome) => !reduced.outcomes.has(outcome)),
        `seed ${seed}`,
      ).toEqual([]);
      if (outcomes.size > 1) racy++;
    }
    expect(racy).toBeGreaterThan(0);
  },
);
