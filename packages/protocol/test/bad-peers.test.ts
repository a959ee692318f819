// One peer dies, freezes or is cut off. The others must not pay for it.
import { LeaseLostError, LimitError, parsePredicate, TimeoutError, where } from "scel";
import { TupleSpace } from "scel/knowledge";
import { createSimulation } from "scel/sim";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { networkOf } from "#protocol";

/** Drops or changes the frames from one runtime to another. `change` gives the frame to deliver, if any. */
function tamper(from, to, change) {
  const { mesh } = networkOf(from.core);
  const route = mesh.route.bind(mesh);
  const spy = vi.spyOn(mesh, "route").mockImplementation((peer, frame) => {
    const changed = peer === to.id ? change(frame) : frame;
    if (changed !== undefined) route(peer, changed);
  });
  onTestFinished(() => spy.mockRestore());
  return () => spy.mockRestore();
}

const drop = () => undefined;
const asOlderRelease = (frame) => frame.replace(/,"heard":\d+/, "");

describe("a peer with many waiting takes", () => {
  async function herd(size) {
    const sim = createSimulation({ latency: 5 });
    const [home, away] = [sim.runtime(), sim.runtime()];
    const [queue, live] = ["queue", "live"].map((id) => home.component({ id }));
    const doomed = away.component({ id: "doomed" });
    const worked = [];
    for (let n = 0; n < size; n++)
      doomed.take(["job", Number], ([, job]) => worked.push([n, job]), { from: "queue" }).catch(() => {});
    await sim.run({ until: 100 });
    return { sim, home, away, queue, live, worked };
  }

  test.each([16, 1000])("costs a live worker one lapse when it dies with %i", async (size) => {
    const { sim, away, queue, live } = await herd(size);
    sim.crash(away);
    for (let job = 0; job < 5; job++) {
      const got = live.get(["job", Number], { from: "queue" });
      await queue.put(["job", job]);
      await sim.run(got);
    }
    expect(sim.now).toBe(1100);
  });

  test("is served again, longest waiter first, once it is heard from", async () => {
    const { sim, home, away, queue, live, worked } = await herd(4);
    sim.partition([home], [away]);
    const got = live.get(["job", Number], { from: "queue" });
    await queue.put(["job", 0]);
    await sim.run(got);
    await queue.put(["job", 1]);
    await queue.put(["job", 2]);
    expect(await queue.qryAll(["job", Number])).toHaveLength(2);
    sim.heal();
    await sim.run({ until: 5000 });
    expect(worked.map(([, job]) => job)).toEqual([1, 2]);
    await queue.put(["job", 3]);
    await queue.put(["job", 4]);
    await sim.run({ until: 6000 });
    expect(worked.map(([n]) => n).sort()).toEqual([0, 1, 2, 3]);
    expect(worked[2]).toEqual([0, 3]);
  });

  test("hides nothing with new takes while it can send and not hear", async () => {
    const { sim, home, away, queue } = await herd(1);
    tamper(home, away, drop);
    await queue.put(["job", 0]);
    await sim.run({ until: 1200 });
    away.components[0].get(["job", Number], { from: "queue" }).catch(() => {});
    await sim.run({ until: 1300 });
    expect(await queue.tryQry(["job", Number])).toEqual(["job", 0]);
  });
});

test("twenty dead peers cost one lapse between them, and a live one among them keeps its place", async () => {
  const sim = createSimulation({ latency: 5 });
  const queue = sim.component({ id: "queue" });
  const others = Array.from({ length: 21 }, () => sim.runtime());
  const served = [];
  for (const [n, host] of [...others, sim].entries()) {
    const getting = host.component({ id: `w${n}` }).get(["job"], { from: "queue" });
    getting.then(() => served.push(n)).catch(() => {});
    await sim.run({ until: sim.now + 20 });
  }
  for (const dead of others.slice(0, 20)) sim.crash(dead);
  await queue.put(["job"]);
  await sim.run({ until: sim.now + 1300 });
  expect(served).toEqual([20]);
});

test.each([510, 1500, [500, 900]].map((latency) => [latency]))(
  "workers that are %j ms away do not keep each other from the jobs",
  async (latency) => {
    const sim = createSimulation({ latency });
    const queue = sim.component({ id: "queue" });
    const done = [];
    for (const host of [sim.runtime(), sim.runtime(), sim.runtime()])
      for (const id of ["a", "b"]) void host.component({ id }).take([Number], ([n]) => done.push(n), { from: "queue" });
    await sim.run({ until: 5000 });
    for (const n of [1, 2]) await queue.put([n]);
    await sim.run({ until: 35_000 });
    expect(done.sort()).toEqual([1, 2]);
  },
);

test.each([0, 1])("a dead peer costs local choices and looks one wait in all, beside %i live ones", async (live) => {
  const sim = createSimulation();
  const queue = sim.component({ id: "queue", tuples: Array.from({ length: 10 }, (_, n) => ["job", n]) });
  for (let n = 0; n < live; n++) sim.runtime();
  sim.crash(sim.runtime());
  const [worker, from] = [sim.component({ id: "worker" }), queue.id];
  for (let n = 0; n < 10; n++) {
    const branches = {
      urgent: { get: ["urgent"], from },
      tell: { put: ["hi"], to: "absent" },
      job: { get: ["job", n], from },
    };
    expect((await sim.run(worker.choose(branches))).branch).toBe("job");
    expect(await sim.run(worker.tryGet(["urgent"], { from }))).toBeUndefined();
    expect(await sim.run(worker.getAll(["urgent"], { from }))).toEqual([]);
  }
  expect(sim.now).toBe(1000);
});

describe("a frozen peer that is too far behind", () => {
  async function frozen() {
    const sim = createSimulation({ latency: 5, limits: { unsentBytes: 5000 } });
    const [home, away, third] = [sim.runtime(), sim.runtime(), sim.runtime()];
    const [sensor, queue, worker] = ["sensor", "queue", "worker"].map((id) =>
      home.component({ id, attributes: { role: id } }),
    );
    const monitor = away.component({ id: "monitor", attributes: { role: "queue" }, tuples: [["note"]] });
    third.component({ id: "depot", tuples: [["fuel"]] });
    monitor.watch(["reading", Number], { from: "sensor" }).subscribe({ error() {} });
    await sim.run({ until: 100 });
    sim.partition([away], [home, third]);
    for (let n = 0; n < 200; n++) await sensor.put(["reading", n]);
    return { sim, home, queue, worker, monitor };
  }
  const QUEUES = where`role == "queue"`;

  test("fails no read between others, however many there are, and keeps its session", async () => {
    const { sim, home, queue, worker } = await frozen();
    for (let n = 0; n < 500; n++) {
      const got = worker.get(["job", Number], { from: n % 2 ? "queue" : QUEUES });
      await queue.put(["job", n]);
      expect(await got).toEqual(["job", n]);
    }
    expect(await sim.run(worker.get(["fuel"], { from: "depot" }))).toEqual(["fuel"]);
    expect(await sim.run(worker.put(["hi"], { to: "depot" }))).toBe(1);
    expect(home.peers).toHaveLength(3);
  });

  test("gets the reads and group puts that still wait when it catches up, in their order", async () => {
    const { sim, queue, worker, monitor } = await frozen();
    await expect(sim.run(worker.put(["stale"], { to: QUEUES, timeout: 50 }))).rejects.toThrow(TimeoutError);
    const puts = [1, 2, 3].map((n) => worker.put([n], { to: QUEUES }));
    const note = worker.get(["note"], { from: "monitor" });
    expect(await queue.qryAll([Number])).toHaveLength(3);
    sim.heal();
    expect(await sim.run(Promise.all([...puts, note]))).toEqual([2, 2, 2, ["note"]]);
    expect(await monitor.qryAll([Number])).toEqual([[1], [2], [3]]);
    expect(await monitor.tryQry(["stale"])).toBeUndefined();
  });

  test("bounds the group puts that wait for it, and counts none that has timed out", async () => {
    const { sim, worker } = await frozen();
    const put = () => worker.put(["x".repeat(1000)], { to: QUEUES, timeout: 50 }).catch((error) => error);
    for (let round = 0; round < 2; round++) {
      const errors = await sim.run(Promise.all(Array.from({ length: 7 }, put)));
      expect(errors.map((error) => error instanceof LimitError)).toEqual([
        false,
        false,
        false,
        false,
        false,
        true,
        true,
      ]);
    }
  });

  test("counts for none in a group put once its session has ended", async () => {
    const { sim, worker } = await frozen();
    expect(await sim.run(worker.put(["hi"], { to: QUEUES }))).toBe(1);
  });
});

describe("a tuple has one holder at a time", () => {
  /** `a` holds the slot from the start, and `b` waits for it. */
  async function lock({ seed = 1, loss = 0, latency = [1, 20], holder = {}, taker = {}, lease, besideHolder } = {}) {
    const sim = createSimulation({ seed, latency, loss });
    const [c, a, b] = [sim.runtime(holder), sim.runtime(taker), sim.runtime()];
    c.component({ id: "charger", tuples: [["slot"]], durable: holder.store !== undefined });
    const [first, second] = [a.component({ id: "a" }), (besideHolder ? c : b).component({ id: "b" })];
    const story = [];
    const hold = (_, { signal }) => {
      story.push("a has it");
      signal.addEventListener("abort", () => story.push("a gives up"));
      second.take(["slot"], () => story.push("b has it"), { from: "charger" }).catch(() => {});
      return first.sleep(1e6, { signal });
    };
    const outcome = first.take(["slot"], hold, { from: "charger", lease }).catch((error) => error);
    return { sim, a, b, c, story, outcome };
  }
  const IN_TURN = ["a has it", "a gives up", "b has it"];
  const TIMEOUTS = [
    [30_000, 30_000],
    [5000, 30_000],
    [30_000, 5000],
  ];
  const CUTS = {
    "both ways": ({ sim, a, b, c }) => sim.partition([a], [b, c]),
    "towards the holder": ({ a, c }) => {
      tamper(a, c, drop);
      tamper(c, a, (frame) => (frame.includes('"bye"') ? undefined : frame));
    },
    "towards the taker": ({ a, c }) => tamper(c, a, drop),
  };

  describe.each(Object.keys(CUTS))("when the link is cut %s", (cut) => {
    test.each(TIMEOUTS)("with timeouts of %i at the holder and %i at the taker", async (atHolder, atTaker) => {
      for (let seed = 1; seed <= 12; seed++) {
        const [holder, taker] = [{ sessionTimeout: atHolder }, { sessionTimeout: atTaker }];
        const run = await lock({ seed, loss: (seed % 2) * 0.1, holder, taker });
        run.sim.at(10_000 + 777 * seed, () => CUTS[cut](run));
        await run.sim.run({ until: 100_000 });
        expect(run.story, `seed ${seed}`).toEqual(IN_TURN);
        expect(await run.outcome).toBeInstanceOf(LeaseLostError);
      }
    });
  });

  test.each([
    ["loses a fifth of its frames", 0.2, (frame) => frame],
    ["leads to a holder of an older release", 0, asOlderRelease],
  ])("a long loan lasts over a link that %s, and ends first when that is cut", async (_name, loss, change) => {
    const { sim, a, b, c, story } = await lock({ loss });
    tamper(c, a, change);
    await sim.run({ until: 600_000 });
    expect(story).toEqual(["a has it"]);
    sim.partition([a], [b, c]);
    await sim.run({ until: 700_000 });
    expect(story).toEqual(IN_TURN);
  });

  test.each([0, 40])("a lease ends first at the taker, with a latency of %i", async (latency) => {
    const { sim, story } = await lock({ latency, lease: 1000, besideHolder: true });
    await sim.run({ until: 5000 });
    expect(story).toEqual(IN_TURN);
  });

  test("a lease that is shorter than a round trip starts no work", async () => {
    const { sim, story, outcome } = await lock({ latency: 40, lease: 50 });
    expect(await sim.run(outcome)).toBeInstanceOf(LeaseLostError);
    expect(story).toEqual([]);
  });

  test("a holder that ends the session early keeps the tuple until the taker must have given up", async () => {
    const { sim, a, c, story } = await lock({ holder: { limits: { unsentBytes: 2000 } } });
    await sim.run({ until: 1000 });
    const talker = c.component({ id: "talker" });
    talker.watch(["x"], { from: "a" }).subscribe();
    await sim.run({ until: 2000 });
    sim.partition([a], [c]);
    for (let n = 0; n < 100; n++) {
      talker.setAttribute("n", n);
      await sim.run({ until: sim.now + 1 });
    }
    expect(c.peers).not.toContain(a.id);
    await sim.run({ until: 100_000 });
    expect(story.slice(0, 3)).toEqual(IN_TURN);
  });

  test("a holder that closes returns a loan to a repository that outlives it", async () => {
    const sim = createSimulation({ latency: 5 });
    const [home, repository] = [sim.runtime(), new TupleSpace()];
    home.component({ id: "charger", repository, tuples: [["slot"]] });
    const taking = sim.component({ id: "a" }).take(["slot"], () => new Promise(() => {}), { from: "charger" });
    taking.catch(() => {});
    await sim.run({ until: 100 });
    expect(repository.size).toBe(0);
    await home.close();
    expect(repository.size).toBe(1);
  });

  test("a loan outlasts a restart of its holder that takes half the timeout", async () => {
    for (let crashAt = 10_000; crashAt < 16_000; crashAt += 700) {
      const { sim, c, story } = await lock({ holder: { store: true } });
      sim.at(crashAt, () => sim.crash(c));
      sim.at(crashAt + 15_000, () => sim.restart(c));
      await sim.run({ until: 100_000 });
      expect(story).toEqual(["a has it"]);
    }
  });
});

test("a predicate that met the limit as it was written also travels", async () => {
  const sim = createSimulation({ limits: { textBytes: 4000 } });
  const text = Array.from({ length: 500 }, (_, n) => `x==${n}`).join("||");
  const tight = parsePredicate(`${text} // many`);
  expect(String(tight).length).toBeGreaterThan(4000);
  const far = sim.runtime().component({ id: "far", attributes: { x: 499 }, tuples: [["t"]] });
  const near = sim.component({ id: "near" });
  expect(await sim.run(near.put([tight], { to: tight }))).toBe(1);
  expect(await sim.run(near.qry(["t"], { from: where`${tight} && x > ${0}` }))).toEqual(["t"]);
  expect(await far.tryQry([tight])).toBeDefined();
});
