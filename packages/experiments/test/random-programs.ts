import { actuator, agent, fromTuple, where } from "scel";
import { sacpl } from "scel/policy";
import { ScenarioRun, seededRandomness } from "#sim";

const OPEN = where`open == true`;
const quota = (left) => ({
  decide: ({ subject, object }) => (left > 0 || subject.id === object.id ? "permit" : "deny"),
  next: () => quota(left - 1),
});
const guard = sacpl`<permit; target: { equal(subject.open, true) }> p-o <permit; target: { equal(action, put) }>`;

/** Each kind of instruction, as a function from random choices to what an agent does. Its result goes into the agent's log. */
const INSTRUCTIONS = {
  put:
    ({ tuple, to }) =>
    (self) =>
      self.put(tuple, { to }),
  get:
    ({ template, to }) =>
    (self) =>
      self.get(template, { from: to }),
  qry:
    ({ template, to }) =>
    (self) =>
      self.qry(template, { from: to }),
  tryGet:
    ({ template, to }) =>
    (self) =>
      self.tryGet(template, { from: to }),
  tryQry:
    ({ template, to }) =>
    (self) =>
      self.tryQry(template, { from: to }),
  getAll:
    ({ template, to }) =>
    (self) =>
      self.getAll(template, { from: to }),
  timed:
    ({ template, to }) =>
    (self) =>
      self.get(template, { from: to, timeout: 5 }),
  choose:
    ({ template, other, to }) =>
    (self) =>
      self.choose({ a: { get: template, from: to }, b: { qry: other, from: "x" }, c: { after: 5 } }),
  take:
    ({ template, to, flag }) =>
    (self) =>
      self.take(template, (tuple, { attempt }) => (flag ? [tuple, attempt] : Promise.reject(new Error("botched"))), {
        from: to,
      }),
  sleep: () => (self) => self.sleep(5),
  open:
    ({ flag }) =>
    (self) =>
      self.setAttribute("open", flag),
  mark:
    ({ value }) =>
    (self) =>
      self.setAttribute("mark", value),
  marks:
    ({ value }) =>
    (self) => {
      self.setAttribute("mark", value);
      self.setAttribute("mark", 0);
    },
  look: () => (self) => [self.attribute("open"), self.attribute("last")],
  until: () => (self) => self.until(OPEN),
  random: () => (self) => self.random(),
  watch:
    ({ template, to }) =>
    (self, log) =>
      void self.watch(template, { from: to }).subscribe((tuple) => log.push(tuple)),
  broadcast:
    ({ tuple }) =>
    (self) =>
      self.broadcast(tuple),
  both:
    ({ tuple, template, to }) =>
    (self) =>
      Promise.race([self.qry(template, { from: to }), self.put(tuple)]),
  child:
    ({ tuple, to }) =>
    async (self) => {
      const { done } = self.spawn(agent("child", (child) => child.put(tuple, { to }).catch(() => 0))());
      await self.tryQry(tuple);
      return done;
    },
  stop:
    ({ template }) =>
    async (self) => {
      const child = self.spawn(agent("child", (child) => child.get(template, { from: "x" }))());
      await self.tryQry(template);
      return child.stop().then(() => child.done);
    },
  policy: () => (self) => self.setPolicy(guard),
};
const COMMON = ["put", "put", "put", "get", "tryGet", "tryQry", "get", "tryGet", "mark", "mark", "marks", "open"];

/**
 * A small random scenario. Its goal `any` adds each final state to `outcomes`, and `states` gets every combination of
 * marks that a run passes through. With `forbidden`, an invariant rules one of them out.
 */
export function randomProgram(
  seed,
  {
    agents = 3,
    length = 3,
    kinds = Object.keys(INSTRUCTIONS),
    ids = ["x", "y", "z"],
    durable = false,
    focused = false,
  } = {},
) {
  const random = seededRandomness(seed)("program");
  const pick = (...options) => options[Math.floor(random.next() * options.length)];
  const pool = [
    ...COMMON.filter((kind) => kinds.includes(kind)),
    ...[1, 2, 3, 4].flatMap(() => Array(2).fill(pick(...kinds))),
  ];
  const template = () => [pick("a", "a", "b", String), pick(0, 1, Number, Number)];
  const instruction = () => {
    const choices = {
      tuple: [pick("a", "a", "b"), pick(0, 1)],
      template: template(),
      other: template(),
      to: pick("x", "x", "x", "y", undefined, OPEN),
      flag: pick(true, true, false),
      value: pick(0, 1, 2),
      // Programs that are short enough to search between runtimes seldom race, unless all want the same.
      ...(focused && { tuple: ["a", pick(0, 1)], template: ["a", Number], to: "x" }),
    };
    return { act: INSTRUCTIONS[pick(...pool)](choices), onlyAfterNothing: random.next() < 0.2 };
  };
  const programs = Array.from({ length: agents }, (_, n) => ({
    home: pick(ids[n % ids.length], ids[n % ids.length], ids[0]),
    instructions: Array.from({ length: pick(length - 1, length) }, instruction),
  }));
  const components = ids.map((id) => ({
    id,
    durable: durable && id === "x",
    attributes: { open: pick(true, false), mark: 0, ...(random.next() < 0.2 && { last: fromTuple(["a", Number]) }) },
    tuples: pick(
      [],
      [],
      [["a", 0]],
      [
        ["a", 1],
        ["b", 0],
      ],
    ),
    policy: pick(undefined, undefined, undefined, undefined, undefined, undefined, guard, quota(2)),
    consumes: random.next() < 0.1,
  }));

  return ({ outcomes = new Set(), states, forbidden } = {}) => ({
    until: 40,
    setup(sim) {
      const logs = programs.map(() => []);
      const consumed = [];
      const run = (i) =>
        agent(`agent${i}`, async (self) => {
          let last;
          for (const { act, onlyAfterNothing } of programs[i].instructions) {
            if (onlyAfterNothing && last !== undefined) continue;
            try {
              const result = act(self, logs[i]);
              last = result instanceof Promise ? await result : result;
            } catch (error) {
              last = error.name;
            }
            logs[i].push(last);
          }
        })();
      const handles = components.map(({ consumes, ...spec }) =>
        sim.component({
          ...spec,
          actuators: consumes ? [actuator(["b", Number], (tuple) => consumed.push(tuple))] : [],
          agents: programs.flatMap(({ home }, i) => (home === spec.id ? [run(i)] : [])),
        }),
      );
      const tuples = () =>
        sim.cores
          .flatMap(({ index }) => [...index.members])
          .flatMap(({ id, repository }) => repository.all().map(({ tuple }) => `${id} ${tuple}`));
      const outcome = () =>
        JSON.stringify([logs, consumed, handles.map(({ attributes }) => attributes), tuples().sort()]);
      return {
        marks: () => handles.reduce((sum, handle) => 3 * sum + handle.attribute("mark"), 0),
        // The last sample is the only one that comes after the start.
        ended: () => (sim.now > 0 && sim.now % 1000 === 40 ? outcomes.add(outcome()).size : 0) && 1,
      };
    },
    ...((states || forbidden !== undefined) && {
      invariants: { allowed: ({ marks }) => Boolean(states?.add(marks) ?? true) && marks !== forbidden },
    }),
  });
}

/** Runs every schedule, with no reduction. False if there are more than `most`. */
export async function enumerate(scenario, most, { crashes = 0, partitions = 0, ...options } = {}) {
  const choices = [];
  for (let runs = 1; runs <= most; runs++) {
    let depth = 0;
    const choose = (ready, faults) => {
      const moves = [...(ready.length > 0 ? ready : [undefined]), ...faults];
      choices[depth] ??= { taken: 0, of: moves.length };
      return moves[choices[depth++].taken];
    };
    const run = new ScenarioRun(scenario, { ...options, director: { chooser: { choose }, crashes, partitions } });
    await run.end(false).finally(() => run.close());
    while (choices.length > 0 && ++choices.at(-1).taken === choices.at(-1).of) choices.pop();
    if (choices.length === 0) return runs;
  }
  return false;
}

/** Runs schedules in which every move is drawn evenly. */
export async function wander(scenario, runs, { crashes = 0, partitions = 0, ...options } = {}) {
  const random = seededRandomness(1)("moves");
  const any = (moves) => moves[Math.floor(random.next() * moves.length)];
  const choose = (ready, faults) => (faults.length > 0 && random.next() < 0.1 ? any(faults) : any(ready));
  for (let i = 0; i < runs; i++) {
    const run = new ScenarioRun(scenario, { ...options, director: { chooser: { choose }, crashes, partitions } });
    await run.end(false).finally(() => run.close());
  }
}
