import fc from "fast-check";
import { expect, test } from "vitest";
import { graph, world } from "./fixtures.ts";

const IDS = ["0", "1", "2", "3", "4", "5"];
const strict = (compute) => (a, b) => (a === undefined || b === undefined ? undefined : compute(a, b));
const truth = (value) => (value === undefined ? undefined : value !== 0);
const kleene = (decisive) => (a, b) =>
  [a, b].map(truth).includes(decisive) ? Number(decisive) : strict(() => Number(!decisive))(a, b);
const BINARY = {
  "+": strict((a, b) => a + b),
  "-": strict((a, b) => a - b),
  "%": strict((a, b) => (b === 0 ? undefined : a % b)),
  "==": strict((a, b) => Number(a === b)),
  "!=": strict((a, b) => Number(a !== b)),
  "<=": strict((a, b) => Number(a <= b)),
  "^": strict((a, b) => Number(truth(a) !== truth(b))),
  "&": kleene(false),
  "|": kleene(true),
};

/** An expression as its text and its plain meaning, given the whole graph and the nodes in all the slots. */
function expressions(slots) {
  const slot = fc.nat(slots - 1);
  const leaf = fc.oneof(
    fc.nat(3).map((n) => ({ text: `${n}`, of: () => n })),
    slot.map((s) => ({ text: `s${s}.id`, of: (_, path) => path[s] })),
    fc
      .tuple(slot, fc.constantFrom("x", "y"))
      .map(([s, v]) => ({ text: `s${s}.${v}`, of: (g, path) => g.states[path[s]][v] })),
    fc
      .tuple(slot, slot)
      .map(([s, t]) => ({ text: `n(s${s}, s${t})`, of: (g, path) => Number(g.linked(path[s], path[t])) })),
    fc.tuple(slot, slot).map(([s, t]) => ({
      text: `s${s}.contains(s${s}.neighbors, s${t}.id)`,
      of: (g, path) => Number(g.linked(path[s], path[t])),
    })),
  );
  return fc.letrec((tie) => ({
    any: fc.oneof(
      { maxDepth: 3 },
      leaf,
      tie("any").map((a) => ({ text: `!${a.text}`, of: (...at) => strict((v) => Number(v === 0))(a.of(...at), 0) })),
      {
        weight: 5,
        arbitrary: fc
          .tuple(fc.constantFrom(...Object.keys(BINARY), "&", "|", "|"), tie("any"), tie("any"))
          .map(([op, a, b]) => ({
            text: `(${a.text} ${op} ${b.text})`,
            of: (...at) => BINARY[op](a.of(...at), b.of(...at)),
          })),
      },
    ),
  })).any;
}

const statements = fc.integer({ min: 1, max: 4 }).chain((slots) =>
  fc.record({
    slots: fc.constant(slots),
    predicate: expressions(slots),
    actor: fc.nat(slots - 1),
    value: expressions(slots),
  }),
);
const value = fc.option(fc.nat(3), { nil: undefined, freq: 8 });
const PAIRS = IDS.flatMap((a) => IDS.filter((b) => a < b).map((b) => [a, b]));
const cases = fc.record({
  links: fc.subarray(PAIRS, { minLength: 3 }),
  states: fc.tuple(...IDS.map(() => fc.record({ x: value, y: value }))),
  statement: statements,
  nonlinear: fc.boolean(),
});

function* groups(linked, size, nonlinear, path = []) {
  if (path.length === size) return yield path;
  for (const next of IDS.keys()) {
    const joined = (nonlinear ? path : path.slice(-1)).some((node) => linked(node, next));
    if (path.length === 0 || (joined && !path.includes(next))) yield* groups(linked, size, nonlinear, [...path, next]);
  }
}

test.each([
  ["in one runtime", {}, 400],
  ["with snapshots", { snapshot: true }, 80],
  [
    "across runtimes that lose and repeat frames",
    { runtimes: 3, weather: { latency: [1, 20], loss: 0.1, duplication: 0.1 } },
    40,
  ],
  ["with snapshots across runtimes", { runtimes: 3, snapshot: true, weather: { latency: [1, 20] } }, 25],
])("matches and actions agree with a brute-force search %s", async (_, options, numRuns) => {
  let matched = 0;
  const property = fc.asyncProperty(cases, async ({ links, states, statement, nonlinear }) => {
    const { slots, predicate, actor, value } = statement;
    const whole = { states, linked: (a, b) => links.some((link) => link.join() === [a, b].sort().join()) };
    const expected = [...groups(whole.linked, slots, nonlinear)].filter((path) => truth(predicate.of(whole, path)));
    const sums = IDS.map((_, node) =>
      expected.reduce((sum, path) => sum + ((path[actor] === node && value.of(whole, path)) || 0), 0),
    );
    const text = `scalar x; scalar y; scalar go; scalar sum = 0;
      forall (${Array.from({ length: slots }, (_, s) => `s${s}`)}) where s0.go & ${predicate.text} do s${actor}.sum += ${value.text};`;
    const period = 100_000;
    const run = world(text, graph(IDS, links), { attributes: states, nonlinear, period, ...options });
    // The first tick comes before the runtimes know of each other's nodes.
    await run.sim.run({ until: period / 2 });
    for (const node of Object.values(run.nodes)) node.setAttribute("go", true);
    await run.sim.run({ until: 2 * period - 1 });
    expect(run.found(), text).toEqual(expected.map((path) => path.join(" ")).sort());
    expect(run.values("sum"), text).toEqual(sums);
    matched += expected.length;
  });
  await fc.assert(property, { seed: 8, numRuns });
  expect(matched).toBeGreaterThan(5 * numRuns);
});
