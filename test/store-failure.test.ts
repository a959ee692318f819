import { readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { folder } from "./processes.ts";
import { EMPTY_QUEUE, filesOf, filled, program, recordOf, tuplesIn, written } from "./store-kit.ts";

const QUEUE = `
  const runtime = await createRuntime({ store });
  const queue = runtime.component({ id: "queue", durable: true });`;

/** No file of the program may grow past this many KiB, which to it is a full disk. */
const limitedTo = (size) => ({ wrapper: ["bash", "-c", `ulimit -f ${size}; exec "$@"`, "-"] });

test("whenever its runtime is killed, a store opens with what was promised, and with no part of a step", async () => {
  // Each step moves a window of twenty tuples on by one.
  const code = `
    await import("lmdb");
    console.log("starting");
    ${QUEUE}
    for (let n = ((await queue.qryAll([Number, String])).at(-1)?.[0] ?? -1) + 1; ; n++) {
      await Promise.all([queue.put([n, "x".repeat((n * 977) % 9000)]), queue.tryGet([n - 20, String])]);
      console.log("saved " + n);
    }`;
  const kept = folder();
  for (let round = 0; round < 12; round++) {
    // The first rounds end while a store is being made or migrated, and the others among the commits of one store.
    const store = round >= 6 ? kept : round % 2 === 0 ? folder() : await written(EMPTY_QUEUE);
    const writer = program(store, code);
    await writer.next(round >= 6 ? /saved/ : /starting/);
    await sleep(round * 13);
    await writer.kill();
    const promised = Number(writer.lines.findLast((line) => line.startsWith("saved"))?.slice(6) ?? -1);
    const found = (await tuplesIn(store)).map(([n]) => n);
    const last = found.at(-1) ?? -1;
    expect(last).toBeGreaterThanOrEqual(promised);
    expect(found).toEqual(Array.from({ length: last + 1 }, (_, n) => n).slice(-20));
  }
});

test("what a crash leaves between two steps of making or committing to a store is no damage", async () => {
  const store = await filled();
  const { "last-commit": behind } = filesOf(store);
  await program(store, `${QUEUE} await queue.put(["later", 2]); await runtime.close();`).exit;
  for (const receipt of [behind, "", Buffer.alloc(behind.length)])
    expect(await tuplesIn(folder({ ...filesOf(store), "last-commit": receipt }))).toHaveLength(2);
  const halfMade = folder({ "data.mdb.new": "half a page", "data.mdb.new-lock": "" });
  expect(await tuplesIn(halfMade)).toEqual([]);
  expect(readdirSync(halfMade).sort()).toEqual(["data.mdb", "last-commit", "lock.mdb"]);
  expect(await tuplesIn(await written())).toEqual([]);
});

test.each([
  ["one at a time", 1],
  ["in large commits", 3000],
])("on a disk that puts fill %s, actions reject and the process lives on", async (_name, width) => {
  const store = folder();
  const code = `${QUEUE}
    const nameOf = (promise) => promise.then(() => "resolved", (error) => error.name);
    const putMany = (n) => Array.from({ length: ${width} }, (_, k) => queue.put([n + k, "x".repeat(${width} > 1 ? 20 : 5000)]));
    let n = 0;
    while ((await nameOf(Promise.all(putMany(n)))) === "resolved") n += ${width};
    const outcomes = [await nameOf(queue.put([-1, ""])), await nameOf(queue.get([Number, String]))];
    outcomes.push(await nameOf(queue.take([Number, String], () => outcomes.push("worked"))));
    outcomes.push(await nameOf(runtime.close()), await nameOf(createRuntime({ store }).then((again) => again.close())));
    console.log("\\n" + JSON.stringify({ n, outcomes }));`;
  const writer = program(store, code, limitedTo(1000));
  const { n, outcomes } = JSON.parse(await writer.next(/^\{"n"/));
  expect(outcomes).toEqual(["StoreError", "StoreError", "StoreError", "resolved", "resolved"]);
  expect(await writer.exit).toEqual([0, null]);
  expect(n).toBeGreaterThan(0);
  expect(await tuplesIn(store)).toHaveLength(n);
});

test.each([
  ["as it closes", ""],
  ["earlier, with no action waiting", "await new Promise((resolve) => setTimeout(resolve, 200));"],
])("a runtime whose disk fills %s says so from close, and frees the store", async (_name, pause) => {
  const store = await filled();
  const code = `
    const runtime = await createRuntime({ store });
    runtime.component({ id: "large", durable: true, tuples: [["x".repeat(400_000)]] });
    ${pause}
    await runtime.close().catch((error) => console.log("\\nclose: " + error.message));
    await (await createRuntime({ store })).close();`;
  const writer = program(store, code, limitedTo(300));
  expect(await writer.next(/^close: /)).toContain(`the store ${store} cannot be written`);
  expect(await writer.exit).toEqual([0, null]);
  expect(await tuplesIn(store)).toEqual([["marker", 1]]);
});

test("a store that a full disk keeps from being made or migrated opens once there is room", async () => {
  const code = `await createRuntime({ store }).catch((error) => console.log("\\nrefused: " + error.name));`;
  const old = () => written({ ...EMPTY_QUEUE, "tuple/1": recordOf(["old", 1]) });
  const fresh = () => join(folder(), "new");
  for (const [make, size, tuples] of [
    [fresh, 0, []],
    [old, 0, [["old", 1]]],
    [old, 16, [["old", 1]]],
  ]) {
    const store = await make();
    const opener = program(store, code, limitedTo(size));
    expect(await opener.next(/^refused/)).toBe("refused: StoreError");
    expect(await opener.exit).toEqual([0, null]);
    expect(await tuplesIn(store)).toEqual(tuples);
  }
});

test("a store reopens in a heap that is half as large again as what it holds", async () => {
  const store = folder();
  const fill = `${QUEUE}
    for (let n = 0; n < 150_000; n += 1000)
      await Promise.all(Array.from({ length: 1000 }, (_, k) => queue.put([n + k, "https://example.test/" + (n + k)])));
    gc();
    console.log("live " + process.memoryUsage().heapUsed / 2 ** 20);
    await runtime.close();`;
  const writer = program(store, fill, { flags: ["--expose-gc"] });
  const live = Number((await writer.next(/^live /)).slice(5));
  await writer.exit;
  const flags = [`--max-old-space-size=${Math.floor(1.5 * live)}`, "--max-semi-space-size=1"];
  const reader = program(store, `${QUEUE} console.log("found " + (await queue.qry([Number, String])));`, { flags });
  expect(await reader.next(/^found /)).toBe("found 0,https://example.test/0");
});
