import { Any, agent, InvalidValueError, LimitError, TimeoutError, where } from "scel";
import { TupleSpace } from "scel/knowledge";
import { describe, expect, test } from "vitest";
import { collect, drain, outcome, start } from "./fixtures.ts";

async function pair(tuples = []) {
  const runtime = await start();
  return {
    runtime,
    actor: runtime.component({ id: "actor" }),
    holder: runtime.component({ id: "holder", attributes: { role: "holder" }, tuples }),
  };
}

// The first five are the facts that jSpace's own tests of a space expect.
describe.each([
  ["itself", undefined],
  ["a name", "holder"],
  ["a predicate", where`role == "holder"`],
])("acting on %s", (_name, target) => {
  const from = { from: target };
  const to = { to: target };
  const actorWith = async (...tuples) => {
    const { actor } = await pair();
    for (const tuple of tuples) expect(await actor.put(tuple, to)).toBe(1);
    return actor;
  };

  test("the oldest match comes first", async () => {
    const actor = await actorWith([1], [2], [3]);
    expect(await actor.qry([Number], from)).toEqual([1]);
  });

  test("getAll removes the matches, oldest first, and no others", async () => {
    const actor = await actorWith([1], ["2"], [3]);
    expect(await actor.getAll([Number], from)).toEqual([[1], [3]]);
    expect(await actor.qryAll([Number], from)).toEqual([]);
    expect(await actor.qryAll([String], from)).toEqual([["2"]]);
  });

  test("qryAll leaves the matches", async () => {
    const actor = await actorWith([1], ["2"], [3]);
    expect(await actor.qryAll([Number], from)).toEqual([[1], [3]]);
    expect(await actor.qryAll([Number], from)).toEqual([[1], [3]]);
  });

  test("a qry leaves its tuple, a get removes it, and a try without a match gives undefined", async () => {
    const actor = await actorWith([1, 2, 3]);
    expect(await actor.tryQry([1, 2, 3], from)).toEqual([1, 2, 3]);
    expect(await actor.qry([1, 2, 3], from)).toEqual([1, 2, 3]);
    expect(await actor.tryQry([1, 2, 3], from)).toEqual([1, 2, 3]);
    expect(await actor.tryQry([3, 4, 4], from)).toBeUndefined();
    await actor.put([5, 6, 7], to);
    expect(await actor.get([5, 6, 7], from)).toEqual([5, 6, 7]);
    expect(await actor.tryGet([5, 6, 7], from)).toBeUndefined();
  });

  test("a get waits for a later put", async () => {
    const actor = await actorWith();
    const waiting = actor.get([1], from);
    expect(await outcome(waiting)).toBe("pending");
    await actor.put([1], to);
    expect(await waiting).toEqual([1]);
    expect(await actor.tryQry([1], from)).toBeUndefined();
  });

  test("an action that timed out or was cancelled has taken nothing", async () => {
    const actor = await actorWith();
    await expect(actor.get(["job"], { ...from, timeout: 5 })).rejects.toThrow(TimeoutError);
    await expect(actor.get(["job"], { ...from, timeout: 0 })).rejects.toThrow(/"actor" waited 0 ms for get \("job"\)/);
    const controller = new AbortController();
    const cancelled = outcome(actor.get(["job"], { ...from, signal: controller.signal }));
    controller.abort("enough");
    await actor.put(["job"], to);
    expect(await cancelled).toBe("enough");
    await expect(actor.get(["job"], { ...from, signal: controller.signal })).rejects.toBe("enough");
    expect(await actor.qryAll(["job"], from)).toHaveLength(1);
  });

  test("a watch sees arrivals from now on, also those consumed at once, until its signal aborts", async () => {
    const actor = await actorWith(["n", 0]);
    const controller = new AbortController();
    const taken = actor.get(["n", 1], from);
    const seen = collect(actor.watch(["n", Number], { ...from, signal: controller.signal }));
    for (const tuple of [
      ["n", 1],
      ["m", 2],
      ["n", 3],
    ])
      await actor.put(tuple, to);
    controller.abort();
    await actor.put(["n", 4], to);
    expect(await taken).toEqual(["n", 1]);
    expect(seen).toEqual([["n", 1], ["n", 3], "complete"]);
  });
});

test("the longest waiter is served first, however it addresses the holder", async () => {
  const { actor, holder } = await pair();
  const waiters = [
    actor.get([Number], { from: where`true` }),
    holder.get([Any]),
    actor.get([Number], { from: "holder" }),
    holder.get([Number]),
  ];
  for (const n of [1, 2, 3, 4]) await holder.put([n]);
  expect(await Promise.all(waiters)).toEqual([[1], [2], [3], [4]]);
});

test("a tuple serves the queries that waited longer than the first get, and no later one", async () => {
  const { actor } = await pair();
  const waiters = [actor.qry(["t"]), actor.qry(["t"]), actor.get(["t"]), actor.qry(["t"])].map(outcome);
  await actor.put(["t"]);
  expect(await Promise.all(waiters)).toEqual([["t"], ["t"], ["t"], "pending"]);
});

test("nobody changes a stored tuple through a reference", async () => {
  const { actor } = await pair();
  const data = { list: [1], bytes: Uint8Array.of(1) };
  const putting = actor.put(["data", data]);
  data.list.push(2);
  await putting;
  const [, read] = await actor.qry(["data", Object]);
  read.bytes[0] = 9;
  expect(() => read.list.push(3)).toThrow(TypeError);
  expect(await actor.get(["data", Object])).toEqual(["data", { list: [1], bytes: Uint8Array.of(1) }]);
});

test("bad arguments reject with their cause", async () => {
  const { actor } = await pair();
  await expect(actor.put(["a", Number.NaN])).rejects.toThrow(InvalidValueError);
  await expect(actor.put(["x".repeat(600_000)])).rejects.toThrow(LimitError);
  await expect(actor.put(["a"], { from: "holder" })).rejects.toThrow(
    'put has no option "from"; choose from to, timeout, signal',
  );
  await expect(actor.get(["a"], { timout: 1 })).rejects.toThrow('did you mean "timeout"?');
  await expect(actor.get(["a"], { timeout: -1 })).rejects.toThrow("timeout must be a number of at least 0, not -1");
  await expect(actor.get(["a"], { from: 3 })).rejects.toThrow(`"from" must be a component's id or a predicate`);
  await expect(actor.sleep("1s")).rejects.toThrow('not "1s"');
  await expect(actor.until("a > 1")).rejects.toThrow("until takes a predicate");
  expect(await actor.qryAll([Any])).toEqual([]);
});

test("limits can be raised", async () => {
  const runtime = await start({ limits: { tupleBytes: 1_000_000 } });
  expect(await runtime.component({ id: "c" }).put(["x".repeat(600_000)])).toBe(1);
});

test("a timeout too long for setTimeout does not fire at once", async () => {
  const { actor } = await pair();
  const waiting = actor.get(["late"], { timeout: 2 ** 32 });
  await actor.sleep(10);
  await actor.put(["late"]);
  expect(await waiting).toEqual(["late"]);
});

test("agents that never wait do not starve timers", async () => {
  const { actor } = await pair();
  const spinner = actor.spawn(
    agent("spinner", async (self) => {
      for (;;) await self.tryQry(["nothing"]);
    })(),
  );
  await actor.sleep(5);
  await spinner.stop();
  expect(await spinner.done).toBeUndefined();
});

test("an action on a repository that saves asynchronously resolves only once it has saved", async () => {
  let flush;
  const log = [];
  class Journal extends TupleSpace {
    add(item) {
      log.push(`add ${item.tuple}`);
      super.add(item);
    }
    commit(item) {
      log.push(`commit ${item.tuple}`);
    }
    saved() {
      return new Promise((resolve, reject) => {
        flush = { resolve, reject };
      });
    }
  }
  const repository = new Journal();
  repository.add({ tuple: ["old"], age: 1000, returns: 0 });
  const component = (await start()).component({ id: "c", repository });
  const putting = component.put(["new"]);
  expect(await outcome(putting)).toBe("pending");
  flush.resolve();
  await putting;
  const getting = outcome(component.get([String]));
  flush.reject(new Error("disk full"));
  await drain();
  expect(await getting).toEqual(new Error("disk full"));
  expect(log).toEqual(["add old", "add new", "commit old"]);
});
