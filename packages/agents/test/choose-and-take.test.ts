import { agent, LeaseLostError, StoppedError, TimeoutError, where } from "scel";
import { expect, test } from "vitest";
import { drain, outcome, start } from "./fixtures.ts";

const holding = async (...tuples) => (await start()).component({ id: "c", tuples });
const never = () => new Promise(() => {});

test("of the branches that are ready, only the first listed takes effect", async () => {
  const c = await holding(["a"], ["b"]);
  expect(await c.choose({ none: { get: ["z"] }, b: { get: ["b"] }, a: { get: ["a"] }, tell: { put: ["x"] } })).toEqual({
    branch: "b",
    tuple: ["b"],
  });
  expect(await c.qryAll([String])).toEqual([["a"]]);
});

test("a waiting choose takes one tuple, even if several arrive at once", async () => {
  const c = await holding();
  const choice = c.choose({ a: { get: ["a"] }, b: { get: ["b"] }, any: { get: [String] } });
  await Promise.all([c.put(["b"]), c.put(["a"])]);
  expect((await choice).branch).toBe("b");
  expect(await c.qryAll([String])).toEqual([["a"]]);
});

test("until, after and put branches become ready in their own ways", async () => {
  const runtime = await start();
  const c = runtime.component({ id: "c" });
  const branches = {
    low: { until: where`level < 1` },
    tell: { put: ["x"], to: "late" },
    echo: { get: ["x"], from: "late" },
  };
  expect(await c.choose({ ...branches, idle: { after: 2 } })).toEqual({ branch: "idle", tuple: undefined });
  const low = c.choose(branches);
  c.setAttribute("level", 0);
  expect((await low).branch).toBe("low");
  c.setAttribute("level", 1);
  const told = c.choose(branches);
  const late = runtime.component({ id: "late" });
  expect(await told).toEqual({ branch: "tell", tuple: ["x"] });
  expect(await late.qryAll(["x"])).toHaveLength(1);
});

test("a take branch settles the choice when it gets its tuple, not when its work ends", async () => {
  const c = await holding(["job"]);
  const work = async () => {
    await c.put(["stop"]);
    await c.sleep(10);
    return 7;
  };
  expect(await c.choose({ stop: { get: ["stop"] }, job: { take: ["job"], work }, idle: { after: 1 } })).toEqual({
    branch: "job",
    tuple: ["job"],
    result: 7,
  });
  expect(await c.qryAll([String])).toEqual([["stop"]]);
});

test.each([
  [{}, "at least one branch"],
  [{ a: { get: ["a"] }, b: { gett: ["b"] } }, 'branch "b" of choose: it needs exactly one of'],
  [{ a: { get: ["a"], after: 1 } }, "exactly one of"],
  [{ a: { get: ["a"], to: "x" } }, 'get has no option "to"'],
  [{ a: { put: ["a"], to: where`true` } }, "a put here goes to a name"],
  [{ a: { take: ["a"] } }, "the work of a take must be a function"],
])("a faulty choose takes nothing: %#", async (branches, message) => {
  const c = await holding(["a"]);
  await expect(c.choose(branches)).rejects.toThrow(message);
  expect(await c.qryAll(["a"])).toHaveLength(1);
});

test("a tuple on loan is hidden, and gone once the work succeeds", async () => {
  const c = await holding(["job", 1]);
  expect(
    await c.take(["job", Number], async ([, n], { attempt }) => [n, attempt, await c.tryQry(["job", Number])]),
  ).toEqual([1, 1, undefined]);
  expect(await c.qryAll(["job", Number])).toEqual([]);
});

test("when the work throws, the tuple returns behind the others and counts its attempts", async () => {
  const c = await holding(["job", 1], ["job", 2]);
  await expect(c.take(["job", Number], () => Promise.reject(new Error("oops")))).rejects.toThrow("oops");
  const next = () => c.take(["job", Number], ([, n], { attempt }) => [n, attempt]);
  expect([await next(), await next()]).toEqual([
    [2, 1],
    [1, 2],
  ]);
});

test("a lost lease aborts the work and passes the tuple on, and the late result counts for nothing", async () => {
  const c = await holding(["job"]);
  let finish, signal;
  const slow = c.take(
    ["job"],
    (_tuple, loan) =>
      new Promise((resolve) => {
        [finish, signal] = [resolve, loan.signal];
      }),
    { lease: 5 },
  );
  const second = c.take(["job"], (_tuple, { attempt }) => attempt);
  await expect(slow).rejects.toThrow(LeaseLostError);
  expect(signal.reason).toBeInstanceOf(LeaseLostError);
  finish();
  expect(await second).toBe(2);
  expect(await c.qryAll(["job"])).toEqual([]);
});

test("a take's timeout covers the wait and not the work", async () => {
  const c = await holding(["job"]);
  expect(await c.take(["job"], () => c.sleep(15).then(() => "done"), { timeout: 1 })).toBe("done");
  await expect(c.take(["job"], never, { timeout: 1 })).rejects.toThrow(TimeoutError);
});

test("the tuple returns when its taker's component goes, and not to another of that component's agents", async () => {
  const runtime = await start();
  const queue = runtime.component({ id: "queue", tuples: [["job"]] });
  const taker = agent("taker", (self) => self.take(["job"], never, { from: "queue" }));
  const getter = agent("getter", (self) => self.get(["job"], { from: "queue" }));
  const worker = runtime.component({ id: "worker", agents: [taker(), getter()] });
  await drain();
  expect(await queue.qryAll(["job"])).toHaveLength(0);
  const own = outcome(worker.get(["job"], { from: "queue" }));
  await worker.remove();
  expect(await own).toBeInstanceOf(StoppedError);
  expect(await queue.qryAll(["job"])).toEqual([["job"]]);
});

test("the signal of work that throws aborts, so that what it has started can end", async () => {
  const self = await holding(["job"]);
  const failure = new Error("no");
  let signal;
  const work = (_, loan) => {
    signal = loan.signal;
    throw failure;
  };
  await expect(self.take(["job"], work)).rejects.toBe(failure);
  expect(signal.reason).toBe(failure);
});
