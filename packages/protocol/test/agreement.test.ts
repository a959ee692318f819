// Each program runs with its actor beside the other components, and again with the actor in a runtime of its own.
import fc from "fast-check";
import { take } from "rxjs";
import { fromTuple, sensor, where } from "scel";
import { sacpl } from "scel/policy";
import { createSimulation } from "scel/sim";
import { describe, expect, test } from "vitest";

const quota = (left, counted) => ({
  decide: ({ action }) => (action !== counted || left > 0 ? "permit" : "deny"),
  next: ({ action }) => (action === counted ? quota(left - 1, counted) : undefined),
});
const NO_SPAM = sacpl`<permit; target: {}> d-o <deny; target: { pattern-match(item, (?, "spam")) }>`;
const CLOSED = sacpl`<deny; target: {}>`;
const EVERYONE = where`true`;

async function run(program, apart) {
  const sim = createSimulation({ latency: 2 });
  const here = sim.runtime();
  const [actions, denials] = [[], []];
  sim.events.subscribe((event) => {
    if (event.type === "action") actions.push(`${event.action} ${event.tuple.join(" ")} at ${event.object}`);
    if (event.type === "denial") denials.push(`${event.action} at ${event.object} by the ${event.by}`);
  });
  const pause = () => sim.run({ until: sim.now + 100 });
  const result = await program({ sim, here, there: apart ? sim.runtime() : here, pause, actions, denials });
  await sim.close();
  return result;
}

/** Adds a watcher of "h" whose own policy refuses spam, and gives the list of the words that it sees. */
function watchWithoutSpam(host) {
  const seen = [];
  host
    .component({ id: "w", policy: NO_SPAM })
    .watch(["m", String], { from: "h" })
    .subscribe(([, word]) => seen.push(word));
  return seen;
}

const outcomeOf = (promise) => promise.catch((error) => error.name);

describe.each([
  ["in one runtime", false],
  ["in two", true],
])("%s", (_name, apart) => {
  const agrees = (name, expected, program) =>
    test(name, async () => expect(await run(program, apart)).toEqual(expected));

  for (const burst of [false, true]) {
    agrees(
      `a watcher's own refusals cost the holder's quota nothing, with the puts ${burst ? "in one burst" : "far apart"}`,
      { seen: ["one", "two"], queries: ["qry m one at h", "qry m two at h"] },
      async ({ here, there, pause, actions }) => {
        const holder = there.component({ id: "h", policy: quota(2, "qry") });
        const seen = watchWithoutSpam(here);
        await pause();
        for (const word of ["spam", "spam", "one", "spam", "two", "three"]) {
          await holder.put(["m", word]);
          if (!burst) await pause();
        }
        await pause();
        return { seen, queries: actions.filter((action) => action.startsWith("qry")) };
      },
    );
  }

  agrees(
    "arrivals after a watch has ended cost the holder nothing",
    ["qry 1 at h", "qry 1 at h"],
    async ({ sim, here, there, pause, actions }) => {
      const holder = there.component({ id: "h", policy: quota(2, "qry") });
      const watcher = here.component({ id: "w" });
      watcher.watch([Number], { from: "h" }).pipe(take(1)).subscribe();
      await pause();
      for (const n of [1, 2, 3]) await holder.put([n]);
      await pause();
      await sim.run(watcher.tryQry([Number], { from: "h" }));
      await pause();
      return actions.filter((action) => action.startsWith("qry"));
    },
  );

  agrees(
    "a policy that is set after an arrival does not let a watcher see it",
    ["one", "three"],
    async ({ here, there, pause }) => {
      const holder = there.component({ id: "h", policy: quota(1, "qry") });
      const seen = watchWithoutSpam(here);
      await pause();
      for (const word of ["one", "two"]) await holder.put(["m", word]);
      holder.setPolicy(quota(0, "qry"));
      await holder.put(["m", "secret"]);
      holder.setPolicy(undefined);
      await holder.put(["m", "three"]);
      await pause();
      return seen;
    },
  );

  for (const limit of [100, 4]) {
    agrees(
      `group puts that are not awaited stay in order, under a quota of ${limit}`,
      ["spam", "one", "two"].slice(0, limit === 4 ? 2 : 3),
      async ({ sim, here, there }) => {
        there.component({ id: "picky", policy: NO_SPAM });
        const receiver = there.component({ id: "r" });
        const sender = here.component({ id: "w", policy: quota(limit, "put") });
        await sim.run(Promise.all(["spam", "one", "two"].map((word) => sender.put(["m", word], { to: EVERYONE }))));
        return (await receiver.qryAll(["m", String])).map(([, word]) => word);
      },
    );
  }

  agrees("a reading can be got although its sensor is faster than the network", [1, 1, 1], ({ sim, here, there }) => {
    there.component({ id: "h", sensors: [sensor(() => ["at", sim.now], { every: 1 })] });
    const reader = here.component({ id: "w" });
    const read = async (action) => {
      await reader.sleep(10);
      const tuples = await reader[action](["at", Number], { from: "h", timeout: 100 });
      return action === "getAll" ? tuples.length : [tuples].filter(Boolean).length;
    };
    return sim.run((async () => [await read("get"), await read("tryGet"), await read("getAll")])());
  });

  agrees(
    "the refusals of a policy that the watcher gets later cost the holder nothing",
    ["one"],
    async ({ here, there, pause }) => {
      const holder = there.component({ id: "h", policy: quota(1, "qry") });
      const watcher = here.component({ id: "w" });
      const seen = [];
      watcher.watch(["m", String], { from: "h" }).subscribe(([, word]) => seen.push(word));
      await pause();
      watcher.setPolicy(NO_SPAM);
      for (const word of ["spam", "one"]) await pause().then(() => holder.put(["m", word]));
      await pause();
      return seen;
    },
  );

  agrees(
    "receivers that refuse cost the sender's quota nothing",
    { count: 2, actions: ["put m at h1", "put m at h4"], denials: 4 },
    async ({ sim, here, there, actions, denials }) => {
      for (let n = 0; n < 6; n++) there.component({ id: `h${n}`, policy: [0, 2, 3].includes(n) ? CLOSED : undefined });
      const count = await sim.run(here.component({ id: "w", policy: quota(2, "put") }).put(["m"], { to: EVERYONE }));
      return { count, actions, denials: denials.length };
    },
  );

  agrees("a large group gets as many tuples as the quota has", 1500, ({ sim, here, there }) => {
    for (let n = 0; n < 2000; n++) there.component({ id: `h${n}`, policy: n % 400 === 0 ? CLOSED : undefined });
    return sim.run(here.component({ id: "w", policy: quota(1500, "put") }).put(["m"], { to: EVERYONE }));
  });

  agrees(
    "a refused put costs the next one nothing, although it was not awaited",
    ["DeniedError", 1, "DeniedError"],
    ({ sim, here, there }) => {
      there.component({ id: "h", policy: NO_SPAM });
      const sender = here.component({ id: "w", policy: quota(1, "put") });
      return sim.run(
        Promise.all(["spam", "one", "two"].map((word) => outcomeOf(sender.put(["m", word], { to: "h" })))),
      );
    },
  );

  agrees(
    "a take that fails emits its get, and so does the next",
    ["get job at h", "get job at h"],
    async ({ sim, here, there, pause, actions }) => {
      there.component({ id: "h", tuples: [["job"]] });
      const worker = here.component({ id: "w" });
      await sim.run(outcomeOf(worker.take(["job"], () => Promise.reject(new Error("no")), { from: "h" })));
      await sim.run(outcomeOf(worker.take(["job"], () => worker.sleep(50), { from: "h", lease: 20 })));
      await pause();
      return actions;
    },
  );

  agrees(
    "the event of a take comes before those of its work",
    ["get job at h", "put done at h"],
    async ({ sim, here, there, actions }) => {
      there.component({ id: "h", tuples: [["job"]] });
      const worker = here.component({ id: "w" });
      await sim.run(worker.take(["job"], () => worker.put(["done"], { to: "h" }), { from: "h" }));
      return actions;
    },
  );

  agrees(
    "a qryAll emits events only for what the reader's quota lets it have",
    ["qry 1 at h"],
    async ({ sim, here, there, pause, actions }) => {
      there.component({ id: "h", tuples: [[1], [2], [3]] });
      await sim.run(here.component({ id: "w", policy: quota(1, "qry") }).qryAll([Number], { from: "h" }));
      await pause();
      return actions;
    },
  );

  agrees(
    "a getAll keeps a holder whose attribute it changes",
    [
      ["on", 1],
      ["job", 2],
    ],
    ({ sim, here, there }) => {
      there.component({
        id: "h",
        attributes: { on: fromTuple(["on", Number]) },
        tuples: [
          ["on", 1],
          ["job", 2],
        ],
      });
      return sim.run(here.component({ id: "w" }).getAll([String, Number], { from: where`on == 1` }));
    },
  );

  for (const by of ["subject", "object"]) {
    agrees(
      `a waiting get gives one denial for each holder, when the ${by} refuses`,
      [`get at a by the ${by}`, `get at b by the ${by}`],
      async ({ here, there, pause, denials }) => {
        const policyOf = (side) => (side === by ? NO_SPAM : undefined);
        const tuples = [
          ["m", "spam"],
          ["n", "spam"],
        ];
        for (const id of ["a", "b"]) there.component({ id, tuples, policy: policyOf("object") });
        const reader = here.component({ id: "w", policy: policyOf("subject") });
        void outcomeOf(reader.get([String, String], { from: EVERYONE }));
        for (const mood of [1, 2, 3]) await pause().then(() => reader.setAttribute("mood", mood));
        await pause();
        return denials.sort();
      },
    );
  }
});

test("a put in a choose stays with the namesake here, although another runtime reports the name first", async () => {
  const sim = createSimulation({ latency: 2 });
  const other = sim.component({ id: "twin" });
  const here = sim.runtime();
  const [near, chooser] = ["twin", "w"].map((id) => here.component({ id }));
  sim.runtime();
  await sim.run(chooser.choose({ job: { get: ["job"], from: EVERYONE }, note: { put: ["note"], to: "twin" } }));
  expect([await near.qryAll([String]), await other.qryAll([String])]).toEqual([[["note"]], []]);
  await sim.close();
});

test("a group put spends a refund from one runtime on a receiver in another", async () => {
  const sim = createSimulation({ latency: 2 });
  sim.runtime().component({ id: "closed", policy: CLOSED });
  const open = sim.runtime().component({ id: "open" });
  expect(await sim.run(sim.component({ id: "w", policy: quota(1, "put") }).put(["m"], { to: EVERYONE }))).toBe(1);
  expect(await open.qryAll([String])).toEqual([["m"]]);
  await sim.close();
});

test("a take whose lease ends before its grant is saved is told so", async () => {
  const sim = createSimulation({ latency: 2 });
  sim.runtime({ store: { latency: 50 } }).component({ id: "h", durable: true, tuples: [["job"]] });
  const worker = sim.component({ id: "w" });
  const taking = worker.take(["job"], () => worker.sleep(1000), { from: "h", lease: 10 });
  expect(await sim.run(outcomeOf(taking), { until: 1000 })).toBe("LeaseLostError");
  await sim.close();
});

test("a watcher that makes too many arrivals wait loses its watch, and the holder goes on", async () => {
  const sim = createSimulation({ latency: 2 });
  const holder = sim.runtime({ limits: { openActions: 10 } }).component({ id: "h", policy: quota(1, "qry") });
  const heard = [];
  sim
    .component({ id: "w" })
    .watch([Number], { from: "h" })
    .subscribe({ next: ([n]) => heard.push(n), error: ({ message }) => heard.push(message) });
  await sim.run({ until: 100 });
  for (let n = 0; n < 20; n++) await holder.put([n]);
  await sim.run({ until: 200 });
  expect(heard).toEqual([0, expect.stringContaining("limits.openActions")]);
  holder.setPolicy(undefined);
  expect(await holder.qryAll([Number])).toHaveLength(20);
  await sim.close();
});

test("a holder is charged for just what its watcher sees, although frames are lost and overtake each other", async () => {
  for (let seed = 1; seed <= 30; seed++) {
    const sim = createSimulation({ seed, latency: [1, 60], loss: 0.3, duplication: 0.1 });
    const holder = sim.runtime().component({ id: "h", policy: quota(10, "qry") });
    const [seen, emitted] = [[], []];
    sim.events.subscribe(({ action, type, tuple }) => type === "action" && action === "qry" && emitted.push(tuple[0]));
    sim
      .component({ id: "w", policy: NO_SPAM })
      .watch([Number, String], { from: "h" })
      .subscribe(([n]) => seen.push(n));
    for (let n = 0; n < 40; n++) sim.at(3000 + 15 * n, () => holder.put([n, n % 3 ? "spam" : "news"]));
    await sim.run({ until: 20_000 });
    const first = Array.from({ length: 10 }, (_, i) => 3 * i);
    expect({ seed, seen, emitted }).toEqual({ seed, seen: first, emitted: first });
    await sim.close();
  }
});

const limited = fc.option(fc.tuple(fc.nat(4), fc.constantFrom("put", "get", "qry")), { nil: undefined });
const step = fc.record({
  kind: fc.constantFrom("put", "put", "puts", "own", "tryGet", "tryQry", "getAll", "qryAll", "take", "fail", "watch"),
  target: fc.constantFrom("h0", "h1", "h2", EVERYONE, EVERYONE),
  word: fc.constantFrom("one", "two", "spam"),
});
const quotaProgram = fc.record({
  quotas: fc.array(fc.tuple(limited, fc.boolean()), { minLength: 4, maxLength: 4 }),
  steps: fc.array(step, { minLength: 10, maxLength: 25 }),
});

const refusingSpam = (policy) => ({
  decide: (request) => (request.item[1] === "spam" && request.action !== "get" ? "deny" : policy.decide(request)),
  next: (request) => refusingSpam(policy.next(request) ?? policy),
});

/** One actor, one step at a time, so nothing is left to the order of runtimes or to actions in flight. */
const play =
  ({ quotas, steps }) =>
  async ({ sim, here, there, pause, actions }) => {
    const [policy, ...policies] = quotas.map(
      ([limit, picky]) => limit && (picky ? refusingSpam(quota(...limit)) : quota(...limit)),
    );
    const holders = policies.map((each, n) => there.component({ id: `h${n}`, policy: each }));
    const actor = here.component({ id: "w", policy });
    const results = [];
    const watched = [];
    const firstWatch = steps.findIndex(({ kind }) => kind === "watch");
    for (const [n, { kind, target, word }] of steps.entries()) {
      const [template, from] = [[Number, String], { from: target }];
      const borrow = (work) => actor.take(template, work, { ...from, timeout: 200 });
      const acts = {
        put: () => actor.put([n, word], { to: target }),
        puts: () => Promise.all(["spam", word].map((each) => outcomeOf(actor.put([n, each], { to: "h0" })))),
        own: () => holders[n % 3].put([n, word]),
        take: () => borrow((tuple) => tuple),
        fail: () => borrow(() => Promise.reject(new RangeError())),
        watch: async () => {
          if (n === firstWatch) actor.watch(template, from).subscribe((tuple) => watched.push(tuple));
        },
      };
      results.push(await sim.run(outcomeOf(acts[kind]?.() ?? actor[kind](template, from))));
      await pause();
    }
    return { results, watched, actions: actions.sort() };
  };

test("400 random programs with quotas give the same results and events in one runtime and in two", async () => {
  const differing = [];
  for (const [n, program] of fc.sample(quotaProgram, { seed: 1, numRuns: 400 }).entries()) {
    const [together, apart] = [await run(play(program), false), await run(play(program), true)];
    if (JSON.stringify(together) !== JSON.stringify(apart)) differing.push(n);
  }
  expect(differing).toEqual([]);
});
