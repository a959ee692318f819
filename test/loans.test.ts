import { Any, agent, countOf, DeniedError, LeaseLostError, LimitError } from "scel";
import { parsePolicy, sacpl } from "scel/policy";
import { describe, expect, test } from "vitest";
import { scopeOf } from "#agents";
import { folder } from "./processes.ts";
import { eventually, start } from "./servers.ts";
import { program, withQueue } from "./store-kit.ts";
import { ensemble, FROM, fail, LAYOUTS, SESSION } from "./timed-ensemble.ts";

const JOB = ["job", Number];
const ONE_JOB = { tuples: [["job", 7]] };
const never = () => new Promise(() => {});
const held = (component) =>
  scopeOf(component)
    .member.repository.all()
    .map(({ tuple }) => tuple);

const quota = (left) => ({
  left,
  decide: ({ action }) => (action === "put" && left === 0 ? "deny" : "permit"),
  next: ({ action }) => (action === "put" ? quota(left - 1) : undefined),
});

describe.each(LAYOUTS)("%s", (_name, apart) => {
  test("a loan's puts appear together when the work ends, and not at all if it throws", async () => {
    const { sim, queue, worker, outcome, eventsOf } = ensemble({ apart, queue: ONE_JOB });
    const work = async ([, n], { put, attempt }) => {
      put(["result", n, attempt]);
      put(["note"], { ttl: 500 });
      await worker.sleep(100);
      expect(held(queue)).toEqual([]);
      if (attempt === 1) throw new Error("flat tyre");
    };
    expect((await outcome(worker.take(JOB, work, FROM))).message).toBe("flat tyre");
    await sim.run(worker.take(JOB, work, FROM));
    expect(held(queue)).toEqual([["result", 7, 2], ["note"]]);
    await sim.run({ until: 600 });
    expect(held(queue)).toEqual([["result", 7, 2]]);
    expect(eventsOf("loan").map(({ change, holder, taker, attempt }) => [change, holder, taker, attempt])).toEqual([
      ["began", "queue", "worker", 1],
      ["returned", "queue", "worker", 1],
      ["began", "queue", "worker", 2],
      ["finished", "queue", "worker", 2],
    ]);
  });

  test.each(["subject", "object"])("if the %s's policy refuses one put, none is stored or charged", async (by) => {
    const { sim, queue, worker, outcome } = ensemble({ apart, queue: ONE_JOB });
    const [judge, other] = by === "subject" ? [worker, queue] : [queue, worker];
    judge.setPolicy(quota(2));
    other.setPolicy(quota(9));
    let signal;
    const putting = (count) => (_, loan) => {
      signal = loan.signal;
      for (let n = 0; n < count; n++) loan.put(["part", n]);
    };
    const error = await outcome(worker.take(JOB, putting(3), FROM));
    expect(error).toBeInstanceOf(DeniedError);
    expect(error).toMatchObject({ by, message: expect.stringContaining('("part", 2)') });
    await sim.run(worker.sleep(1));
    expect([signal.aborted, held(queue)]).toEqual([true, [["job", 7]]]);
    await sim.run(worker.take(JOB, putting(2), FROM));
    expect(held(queue)).toHaveLength(2);
    expect([judge, other].map((each) => scopeOf(each).member.policy.left)).toEqual([0, 7]);
  });

  test("a policy sees what a loan's earlier puts do to the holder's attributes", async () => {
    const policy = sacpl`<permit; target: {}> d-o <deny; target: { equal(action, put) and greater-than(object.n, 1) }>`;
    const attributes = { n: countOf(["part", Number]) };
    const { queue, worker, outcome, eventsOf } = ensemble({ apart, queue: { ...ONE_JOB, policy, attributes } });
    const putting = (count) =>
      worker.take(JOB, (_, { put }) => Array.from({ length: count }, (_, n) => put(["part", n])), FROM);
    expect((await outcome(putting(50))).message).toContain('refuses put ("part", 2)');
    expect([queue.attribute("n"), eventsOf("attribute")]).toEqual([0, []]);
    await outcome(putting(2));
    expect(queue.attribute("n")).toBe(2);
  });

  test("work may throw anything", async () => {
    const { sim, queue, worker, outcome } = ensemble({ apart, queue: ONE_JOB });
    await outcome(worker.take(JOB, () => Promise.reject(Object.create(null)), { ...FROM, retry: { attempts: 1 } }));
    expect((await sim.run(queue.qry(["dead", Any, String])))[2]).toBe("something that has no text");
  });

  test("a loan's puts fail if their holder has left, and its tuple is there when it is back", async () => {
    const { home, queue, worker, outcome } = ensemble({ apart, queue: ONE_JOB });
    const work = (_, loan) => queue.remove().then(() => loan.put(["result"]));
    expect(await outcome(worker.take(JOB, work, FROM))).toBeInstanceOf(LeaseLostError);
    expect(held(home.component({ id: "queue", durable: true }))).toEqual([["job", 7]]);
  });

  test("a failing job backs off, doubling, and ends as a dead letter with its error", async () => {
    const { sim, queue, worker, outcome, eventsOf } = ensemble({ apart, queue: ONE_JOB });
    const starts = [];
    const work = (_, { attempt }) => fail(`failure ${starts.push(sim.now) && attempt}`)();
    for (let n = 0; n < 4; n++)
      await outcome(worker.take(JOB, work, { ...FROM, retry: { attempts: 4, backoff: 100 } }));
    expect(starts).toEqual([0, 100, 300, 700]);
    expect(await sim.run(queue.qry(["dead", Any, String]))).toEqual(["dead", ["job", 7], "failure 4"]);
    expect(held(queue)).toHaveLength(1);
    expect(eventsOf("loan").at(-1)).toMatchObject({
      change: "dead",
      tuple: ["job", 7],
      attempt: 4,
      reason: "failure 4",
    });
  });

  test("a lease that runs out is a failure too, also in a choose", async () => {
    const { sim, queue, worker, outcome } = ensemble({ apart, queue: ONE_JOB });
    await outcome(worker.choose({ job: { take: JOB, work: never, ...FROM, lease: 50, retry: { attempts: 1 } } }));
    expect(await sim.run(queue.qry(["dead", Any, String]))).toEqual(["dead", ["job", 7], "the loan ran out"]);
  });

  test.each([
    ["the holder", 'equal(subject.id, "queue")', true],
    ["the taker", 'equal(subject.role, "worker")', true],
    ["neither", 'equal(subject.id, "other")', false],
  ])("under a policy that lets %s put, the dead letter is stored or the job kept", async (_who, target, stored) => {
    const policy = parsePolicy(`<permit; target: { equal(action, get) }> p-o <permit; target: { ${target} }>`);
    const { queue, worker, outcome, until, eventsOf } = ensemble({ apart, queue: { ...ONE_JOB, policy } });
    await outcome(worker.take(JOB, fail("no"), { ...FROM, retry: { attempts: 1 } }));
    await until(999);
    expect(held(queue)).toEqual(stored ? [["dead", ["job", 7], "no"]] : []);
    await until(1000);
    expect(held(queue)).toEqual([stored ? ["dead", ["job", 7], "no"] : ["job", 7]]);
    expect(eventsOf("denial")).toHaveLength(stored ? 0 : 1);
  });

  test("fences grow with each loan, through restarts that take no time", async () => {
    const { sim, home, away, queue, worker } = ensemble({ apart, queue: ONE_JOB });
    const fences = [];
    const again = (tuple, loan) => fences.push(loan.fence) && loan.put(tuple);
    for (let life = 0; life < 3; life++) {
      for (const taker of [queue, away === home ? queue : worker]) await sim.run(taker.take(JOB, again, FROM));
      await sim.run(new Promise((began) => queue.take(JOB, (_, { fence }) => never(began(fences.push(fence))))));
      sim.restart(home);
    }
    expect(new Set(fences).size).toBe(9);
    expect(fences).toEqual(fences.toSorted((a, b) => a - b));
    expect(fences.every(Number.isSafeInteger)).toBe(true);
  });
});

test("a taker's death is a failure, also while the holder restarts", async () => {
  const policy = sacpl`<permit; target: { equal(subject.role, "worker") }>`;
  const { sim, home, away, queue, until } = ensemble({ queue: { ...ONE_JOB, policy } });
  const attempts = [];
  const doomed = agent("doomed", (self) =>
    self.take(JOB, (_, { attempt }) => never(attempts.push(attempt)), { ...FROM, retry: { attempts: 2 } }),
  );
  for (const restartsHolder of [false, true]) {
    away.component({ id: "w", attributes: { role: "worker" }, agents: [doomed()] });
    await until(sim.now + 100);
    sim.crash(away);
    if (restartsHolder) sim.restart(home);
    await until(sim.now + 2 * SESSION);
    sim.restart(away);
  }
  expect([attempts, held(queue)]).toEqual([[1, 2], [["dead", ["job", 7], "the taker was lost"]]]);
});

test("a finish that reaches a restarted holder before its component is back waits for it", async () => {
  const { sim, home, queue, worker, until } = ensemble({ queue: ONE_JOB });
  const taken = worker.take(JOB, (_, loan) => worker.sleep(500).then(() => loan.put(["result"])), FROM);
  await until(100);
  await sim.run(queue.remove());
  sim.restart(home);
  await until(1500);
  const back = home.component({ id: "queue", durable: true });
  await sim.run(taken);
  expect(held(back)).toEqual([["result"]]);
});

test("a holder that drains lends no more, waits for its loans, and blames no job that its close cuts short", async () => {
  const store = folder();
  const listen = ["tcp://127.0.0.1:0"];
  const holder = await start({ listen, store });
  holder.component({ id: "queue", durable: true, tuples: [1, 2, 3].map((n) => ["job", n]) });
  const worker = (await start({ peers: holder.addresses })).component({ id: "worker" });
  const begun = [];
  const take = (work) =>
    worker.take(JOB, (_, loan) => begun.push(1) && work(loan), { ...FROM, retry: { attempts: 1 } });
  const quick = take((loan) => worker.sleep(1300).then(() => loan.put(["result"])));
  const endless = take(never).catch((error) => error);
  await eventually(() => begun).toHaveLength(2);
  const closing = holder.close({ drain: 2500 });
  void take(never).catch(() => {});
  await Promise.all([quick, closing]);
  expect([await endless, begun.length]).toEqual([expect.any(LeaseLostError), 2]);
  expect(await withQueue(store, held)).toEqual([["job", 3], ["result"], ["job", 2]]);
});

test("a put past the holder's limits fails the take, and the tuple returns", async () => {
  const { sim, worker, outcome } = ensemble();
  const small = sim.runtime({ limits: { tupleBytes: 100 } }).component({ id: "small", ...ONE_JOB });
  const work = (_, loan) => loan.put(["x".repeat(200)]);
  expect(await outcome(worker.take(JOB, work, { from: "small" }))).toBeInstanceOf(LimitError);
  expect(held(small)).toEqual([["job", 7]]);
});

test("a job that kills its process, queue and all, is counted, and ends as a dead letter", async () => {
  const store = folder();
  const code = `
    const queue = (await createRuntime({ store })).component({ id: "queue", durable: true, tuples: [["job", 7]] });
    await queue.put(["later"], { delay: 600_000 });
    await queue.put(["brief"], { ttl: 20 });
    await queue.take(["job", Number], (_, { attempt, fence, put }) => {
      put(["result"]);
      console.log(attempt, fence);
      process.kill(process.pid, "SIGKILL");
    }, { retry: { attempts: 3, backoff: 10 } });`;
  const runs = [];
  for (let n = 0; n < 3; n++) {
    const doomed = program(store, code);
    runs.push((await doomed.next(/\d/)).split(" ").map(Number));
    await doomed.exit;
  }
  expect(runs.map(([attempt]) => attempt)).toEqual([1, 2, 3]);
  expect(runs[0][1] < runs[1][1] && runs[1][1] < runs[2][1]).toBe(true);
  await withQueue(store, async (queue) => {
    await queue.sleep(30);
    expect(held(queue)).toEqual([["dead", ["job", 7], "the taker was lost"]]);
    expect(scopeOf(queue).member.delayed.size).toBe(3);
  });
});

test("a put after the work has ended throws, and so do too many", async () => {
  const queue = (await start({ limits: { unsentBytes: 2 ** 22 } })).component({ id: "queue", ...ONE_JOB });
  const flood = (_, loan) => Array.from({ length: 20 }, () => loan.put(["x".repeat(100_000)]));
  await expect(queue.take(JOB, flood)).rejects.toThrow("one loan may put at most 1048576 bytes");
  const { put } = await queue.take(JOB, (_, loan) => loan);
  expect(() => put(["late"])).toThrow("loan.put came after the work had ended");
  expect(held(queue)).toEqual([]);
});

test.each([
  [3, "retry takes an object with attempts, backoff, not 3"],
  [{}, "retry needs attempts, backoff or both"],
  [{ attempts: 0 }, "retry.attempts must be a whole number of at least 1, not 0"],
  [{ attempts: 1.5 }, "not 1.5"],
  [{ attempts: "3" }, 'not "3"'],
  [{ backoff: -1 }, "retry.backoff must be a finite number of milliseconds, at least 0, not -1"],
  [{ backoff: { type: "exponential" } }, "not an object"],
  [{ attempt: 3 }, 'did you mean "attempts"?'],
])("the retry rule %o is refused before anything is taken", async (retry, message) => {
  const queue = (await start()).component({ id: "queue", ...ONE_JOB });
  await expect(queue.take(JOB, () => {}, { retry })).rejects.toThrow(message);
  expect(held(queue)).toEqual([["job", 7]]);
});
