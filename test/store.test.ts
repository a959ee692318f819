import { createHash } from "node:crypto";
import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { open } from "lmdb";
import { Any, createRuntime, fromTuple, StoreError, where } from "scel";
import { expect, test } from "vitest";
import { Journal } from "#knowledge";
import { folder, ROOT } from "./processes.ts";
import { serve, start } from "./servers.ts";

async function filled(tuples = [["marker", 1]]) {
  const store = folder();
  const runtime = await createRuntime({ store });
  runtime.component({ id: "queue", durable: true, tuples });
  await runtime.close();
  return store;
}

/** Writes records as format 1 has them, with none of the runtime's code. */
async function written(records) {
  const store = folder();
  const database = open({ path: store, encoding: "string", noSubdir: false });
  for (const [key, text] of Object.entries(records))
    await database.put(
      key,
      createHash("sha1")
        .update(key + text)
        .digest("hex")
        .slice(0, 8) + text,
    );
  await database.close();
  return store;
}

test("a durable component keeps its tuples, their order and their attempts, and its first tuples are put once", async () => {
  const store = folder();
  const spec = {
    id: "queue",
    durable: true,
    attributes: { last: fromTuple(["n", Any]) },
    tuples: [
      ["n", 0],
      ["n", 1],
      ["n", 2],
    ],
  };
  const odd = [Uint8Array.of(1), -Infinity, { $agent: 1 }, where`a < 1`];
  const first = await start({ store });
  const queue = first.component(spec);
  await queue.get(["n", 0]);
  await queue.take(["n", 1], () => Promise.reject(new Error("oops"))).catch(() => {});
  await queue.put(["n", odd]);
  await first.close();
  const second = await start({ store });
  const again = second.component(spec);
  expect([second.id, again.attribute("last")[1]]).toEqual([first.id, -Infinity]);
  expect((await again.qryAll(["n", Number])).flat()).toEqual(["n", 2, "n", 1]);
  expect(await again.take(["n", 1], (_tuple, { attempt }) => attempt)).toBe(2);
  await again.remove();
  expect(await second.component(spec).getAll(["n", odd])).toHaveLength(1);
});

test("a store of format 1 opens whole, and with no network a loan from its last life returns", async () => {
  const store = await written({
    format: "1",
    id: '"runtime1"',
    "component/d1": '"queue"',
    "tuple/10": '{"owner":"d1","tuple":["later",{"$bytes":"AQ=="}],"returns":0}',
    "tuple/9": '{"owner":"d1","tuple":["earlier",null],"returns":0}',
    "tuple/3": '{"owner":"d1","tuple":["lent",1],"returns":1}',
    "tuple/4": '{"owner":"d1","tuple":["granted",1],"returns":0}',
    "session/peer1": '{"id":"s","life":"l"}',
    "memory/peer1/1": '{"kind":"grant","pick":[0],"ages":[3],"loan":true}',
    "memory/peer1/2": '{"kind":"grant","pick":[0],"ages":[4],"loan":false}',
    "memory/peer1/3": '{"kind":"stored","count":1,"missed":[]}',
    "memory/peer1/4": '{"kind":"closed"}',
  });
  const runtime = await start({ store });
  const queue = runtime.component({ id: "queue", durable: true });
  expect([runtime.id, await queue.qryAll([String, Any])]).toEqual([
    "runtime1",
    [
      ["earlier", null],
      ["later", Uint8Array.of(1)],
      ["lent", 1],
    ],
  ]);
});

test("a store is locked while a runtime has it, and free once that one is killed", async () => {
  const store = await filled();
  const other = await serve(join(ROOT, "scenarios/job-queue/queue.ts"), ["--store", store]);
  await expect(createRuntime({ store })).rejects.toThrow(
    new StoreError(`the store ${store} is locked: process ${other.process.pid} has it open`),
  );
  await other.kill();
  await start({ store });
  await expect(createRuntime({ store })).rejects.toThrow("another runtime in this process has it open");
});

test.each([
  ["garbage", (file) => writeFileSync(file, "not a database ".repeat(2000))],
  ["cut short", (file) => truncateSync(file, 8192)],
  ["emptied", (file) => truncateSync(file, 0)],
  [
    "changed in one letter",
    (file) => writeFileSync(file, Buffer.from(readFileSync(file, "latin1").replaceAll("marker", "market"), "latin1")),
  ],
])("a file that is %s is reported as damaged, and left as it is", async (_name, damage) => {
  const store = await filled();
  const file = join(store, "data.mdb");
  damage(file);
  const before = readFileSync(file);
  for (const _ of [1, 2]) await expect(createRuntime({ store })).rejects.toThrow(`the store ${store} is damaged`);
  expect(readFileSync(file).equals(before)).toBe(true);
});

test.each([
  [{ format: "2" }, "has format 2, newer than this program's 1; upgrade scel"],
  [{ other: "1" }, "it has no format version"],
  [{ format: "1", id: '"r"', "tuple/1": '{"owner":"d9","tuple":[],"returns":0}' }, "a tuple belongs to no component"],
])("a store with %j is refused", async (records, message) => {
  await expect(createRuntime({ store: await written(records) })).rejects.toThrow(message);
});

test("a file is no store", async () => {
  await expect(createRuntime({ store: join(folder({ file: "" }), "file") })).rejects.toThrow("which must be a folder");
});

test("changes made during one commit share the next, and after a failure nothing more is promised", async () => {
  const writes = [];
  const disk = {
    name: "disk",
    write: (changes) => new Promise((resolve, reject) => writes.push({ keys: [...changes.keys()], resolve, reject })),
  };
  const journal = new Journal(disk, queueMicrotask);
  const save = (key) => {
    journal.set(key, 1);
    return journal.saved();
  };
  const first = Promise.all([save("a"), save("b")]);
  await expect.poll(() => writes.length).toBe(1);
  const second = Promise.all([save("c"), save("d")]);
  writes[0].resolve();
  await first;
  await expect.poll(() => writes.map(({ keys }) => keys.join())).toEqual(["a,b", "c,d"]);
  writes[1].reject(new Error("no space left"));
  await expect(second).rejects.toThrow("cannot be written: Error: no space left");
  await expect(save("e")).rejects.toThrow(StoreError);
});
