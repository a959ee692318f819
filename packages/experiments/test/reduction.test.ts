import { verify } from "scel/sim";
import { expect, test } from "vitest";
import { enumerate, randomProgram } from "./random-programs.ts";

const FIRST = Number(process.env.REDUCTION_SEED ?? 1);
const SCALE = Number(process.env.REDUCTION_SCALE ?? 1);
const seeds = (count) => Array.from({ length: count * SCALE }, (_, i) => FIRST + i);

/** The search alone: a random schedule after a proof must not make up for one that it has missed. */
async function searched(program, options) {
  const outcomes = [];
  const result = await verify(program({ outcomes: { add: (outcome) => ({ size: outcomes.push(outcome) }) } }), options);
  expect(result).toMatchObject({ verdict: "proved", sampled: 0 });
  return { ...result, outcomes: new Set(outcomes.slice(0, outcomes.length - result.spotChecks)) };
}

async function compare(seed, shape, most, options = {}) {
  const program = randomProgram(seed, shape);
  const [outcomes, states] = [new Set(), new Set()];
  const plain = await enumerate(program({ outcomes, states }), most, options);
  if (!plain) return undefined;
  const reduced = await searched(program, options);
  expect([...reduced.outcomes].sort(), `the outcomes of seed ${seed}`).toEqual([...outcomes].sort());
  return { program, states, plain, reduced: reduced.schedules, outcomes: outcomes.size };
}

const total = (runs, key) => runs.reduce((sum, run) => sum + run[key], 0);

test("the reduced search finds exactly the outcomes and the violations of plain enumeration", {
  timeout: SCALE * 120_000,
}, async () => {
  const runs = [];
  for (const seed of seeds(120)) {
    const run = await compare(seed, {}, 1500);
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
  expect(runs.length).toBeGreaterThan(80);
  expect(runs.filter(({ outcomes }) => outcomes > 1).length).toBeGreaterThan(40);
  expect(total(runs, "reduced")).toBeLessThan(total(runs, "plain") / 10);
});

const BETWEEN_RUNTIMES = ["put", "tryGet", "get", "timed", "take", "mark", "open"];

test.each([
  ["with a runtime for each component", { agents: 2, length: 2 }, { spread: true }, 16],
  ["with a crash", { agents: 1, length: 2, durable: true }, { spread: true, crashes: 1 }, 5],
  ["with a partition", { agents: 1, length: 2 }, { spread: true, partitions: 1 }, 4],
])("and so it does %s", { timeout: SCALE * 120_000 }, async (_name, shape, options, count) => {
  const runs = [];
  for (const seed of seeds(count)) runs.push(await compare(seed, { ...shape, kinds: BETWEEN_RUNTIMES }, 600, options));
  const compared = runs.filter(Boolean);
  expect(compared.length).toBeGreaterThan(runs.length / 4);
  expect(compared.some(({ outcomes }) => outcomes > 1)).toBe(true);
  expect(total(compared, "reduced")).toBeLessThan(total(compared, "plain"));
});
