import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import { createRuntime, StoreError } from "scel";
import { expect, onTestFinished, test } from "vitest";
import { folder, installed, ROOT } from "./processes.ts";
import { start } from "./servers.ts";
import { digestOf, EMPTY_QUEUE, filled, program, recordOf, tuplesIn, written } from "./store-kit.ts";

/** Says how opening went, and keeps the store. */
const OPEN = `
  setInterval(() => {}, 1000);
  console.log(await createRuntime({ store }).then(() => "result: opened", (error) => "result: " + error.message));`;

const resultOf = async (opener) => (await opener.next(/^result: /)).slice("result: ".length);
/** The owner keeps changing lock.mdb. */
const dataOf = (store) => digestOf(store).filter(([name]) => name !== "lock.mdb");
const lockedBy = (store, owner) => `the store ${store} is locked: ${owner} has it open`;

/** As `OPEN`, in a thread of this process. */
async function inThread(store) {
  const entry = pathToFileURL(join(ROOT, "dist/packages/runtime/src/index.js")).href;
  const code = `
    const { parentPort, workerData: { entry, store } } = require("node:worker_threads");
    parentPort.on("message", () => {});
    import(entry).then(({ createRuntime }) => createRuntime({ store }))
      .then(() => "opened", (error) => error.message).then((result) => parentPort.postMessage(result));`;
  const worker = new Worker(code, { eval: true, workerData: { entry, store }, execArgv: [] });
  onTestFinished(() => worker.terminate());
  const [result] = await once(worker, "message");
  return { worker, result };
}

test("a store is locked while a runtime has it, and free once that one is killed", async () => {
  const store = await filled();
  const other = program(store, OPEN);
  expect(await resultOf(other)).toBe("opened");
  const before = dataOf(store);
  await expect(createRuntime({ store })).rejects.toThrow(
    new StoreError(lockedBy(store, `process ${other.process.pid}`)),
  );
  expect(dataOf(store)).toEqual(before);
  await other.kill();
  await start({ store });
  await expect(createRuntime({ store })).rejects.toThrow(lockedBy(store, "another runtime in this process"));
});

test("the lock holds between threads, and ends with its thread", async () => {
  const store = await filled();
  const owner = await inThread(store);
  expect(owner.result).toBe("opened");
  await expect(createRuntime({ store })).rejects.toThrow("is locked");
  await owner.worker.terminate();
  await start({ store });
  expect((await inThread(store)).result).toBe(lockedBy(store, "another runtime in this process"));
});

test.each([
  ["copies its folder", (store) => cpSync(store, folder(), { recursive: true })],
  ["has been refused it a second time", (store) => createRuntime({ store }).catch(() => {})],
  ["loses every file but data.mdb", (store) => ["lock.mdb", "last-commit"].map((name) => rmSync(join(store, name)))],
])("an owner that %s keeps the store", async (_name, meddle) => {
  const store = await filled();
  const runtime = await start({ store });
  await meddle(store);
  expect(await resultOf(program(store, OPEN))).toContain("is locked");
  await runtime.component({ id: "queue", durable: true }).put(["later", 2]);
  await runtime.close();
  expect((await tuplesIn(store)).flat()).toEqual(["marker", 1, "later", 2]);
});

const CONTAINER = ["unshare", "--map-root-user", "--pid", "--fork", "--kill-child"];
const hasContainers = spawnSync(CONTAINER[0], [...CONTAINER.slice(1), "true"]).status === 0;

test.skipIf(!hasContainers)("the lock holds between containers in which both runtimes are process 1", async () => {
  const store = await filled();
  expect(await resultOf(program(store, OPEN, { wrapper: CONTAINER }))).toBe("opened");
  expect(await resultOf(program(store, OPEN, { wrapper: CONTAINER }))).toBe(
    lockedBy(store, "process 1 of another container"),
  );
});

test.skipIf(!installed("flock"))("the lock holds on Alpine, for which its addon is not built", async () => {
  const store = await filled();
  const code = `
    const fs = (await import("node:fs")).default;
    const require = (await import("node:module")).createRequire(import.meta.url);
    const { existsSync } = fs;
    fs.existsSync = (path) => path === "/etc/alpine-release" || existsSync(path);
    console.log("addon: " + (await Promise.resolve().then(() => require("fs-native-extensions")).then(() => "found", (error) => error.code)));
    ${OPEN}
    fs.cpSync(store, ${JSON.stringify(folder())}, { recursive: true });
    console.log("copied");`;
  const owner = program(store, code);
  expect([await owner.next(/^addon/), await resultOf(owner)]).toEqual(["addon: ADDON_NOT_FOUND", "opened"]);
  await owner.next(/copied/);
  expect(await resultOf(program(store, code))).toBe(lockedBy(store, `process ${owner.process.pid}`));
  await owner.kill();
  expect(await resultOf(program(store, code))).toBe("opened");
});

test("of the processes that create a store at once, one gets it", async () => {
  const store = join(folder(), "new");
  const code = `console.log("ready"); await new Promise((go) => process.stdin.once("data", go)); ${OPEN}`;
  const openers = [1, 2, 3, 4].map(() => program(store, code));
  for (const opener of openers) await opener.next(/ready/);
  for (const opener of openers) opener.process.stdin.write("\n");
  const results = await Promise.all(openers.map(resultOf));
  expect(results.filter((result) => !result.includes("is locked"))).toEqual(["opened"]);
});

/** Holds a store as a release of format 1 does, and says which other processes LMDB knows of. */
const OPEN_IN_LMDB = `
  setInterval(() => {}, 1000);
  const database = (await import("lmdb")).open({ path: store, encoding: "string", noSubdir: false, overlappingSync: false });
  database.get("format");
  database.readerCheck();
  const pids = Array.from(database.readerList().matchAll(/^\\s*(\\d+)\\s/gm), ([, pid]) => Number(pid));
  console.log("result: " + pids.filter((pid) => pid !== process.pid));`;

test("a store is not migrated under a release that has it open", async () => {
  const store = await written({ ...EMPTY_QUEUE, "tuple/1": recordOf(["old", 1]) });
  const old = program(store, OPEN_IN_LMDB);
  await resultOf(old);
  const before = dataOf(store);
  await expect(createRuntime({ store })).rejects.toThrow(lockedBy(store, "another process"));
  expect(dataOf(store)).toEqual(before);
  await old.kill();
  expect(await tuplesIn(store)).toEqual([["old", 1]]);
});

test("a release of format 1 sees the owner, and does not disturb one that has copied its folder", async () => {
  const store = await filled();
  const queue = (await start({ store })).component({ id: "queue", durable: true });
  const look = () => resultOf(program(store, `${OPEN_IN_LMDB} await database.close();`));
  expect(await look()).toBe(String(process.pid));
  cpSync(store, folder(), { recursive: true });
  expect(await look()).toBe(String(process.pid));
  expect(await queue.put(["later", 2])).toBe(1);
});
