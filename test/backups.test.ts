import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { createSimulation } from "scel/sim";
import { afterAll, beforeAll, expect, test } from "vitest";
import { jetStream } from "./jetstream.ts";
import { folder, scel } from "./processes.ts";
import { NATS, serve, start } from "./servers.ts";
import { digestOf, EMPTY_QUEUE, recordOf, tuplesIn, written } from "./store-kit.ts";

const BANK = { id: "bank", durable: true };
const ACCOUNT = ["account", Number, Number, String];
const ACCOUNTS = 3000;

let server;
beforeAll(async () => {
  server = NATS && (await jetStream(1));
});
afterAll(() => server?.close());

const KINDS = [["a folder", () => join(folder(), "data")], ...(NATS ? [["a stream", (name) => server.url(name)]] : [])];

async function json(...args) {
  const { status, stdout } = await scel(["store", ...args, "--json"]);
  return { status, ...JSON.parse(stdout) };
}

test.each(KINDS)("a backup of %s under load is one commit, with all that had resolved", async (_, place) => {
  const runtime = await start({ store: place("load") });
  // Several steps of a backup are needed for these.
  const tuples = Array.from({ length: ACCOUNTS }, (_, n) => ["account", n, 0, "x".repeat(500)]);
  const bank = runtime.component({ ...BANK, tuples });
  let [visits, running] = [0, true];
  const visit = async () => {
    while (running) {
      // Each visit replaces the oldest tuple in one commit, so a copy that mixed commits would miss one or have it twice.
      await bank.take(ACCOUNT, ([, n, count, text], loan) => loan.put(["account", n, count + 1, text]));
      visits++;
    }
  };
  const load = Promise.all(Array.from({ length: 16 }, visit));
  const backups = [];
  for (let i = 0; i < 3; i++) {
    backups.push({ path: join(folder(), "new", "backup"), before: visits });
    await runtime.backup(backups[i].path);
  }
  expect(visits).toBeGreaterThan(backups[1].before);
  running = false;
  await load;
  for (const { path, before } of backups) {
    const restored = await start({ store: path });
    const accounts = await restored.component(BANK).qryAll(ACCOUNT);
    expect(restored.id).toBe(runtime.id);
    expect(accounts.map(([, n]) => n).sort((a, b) => a - b)).toEqual(tuples.map(([, n]) => n));
    expect(accounts.reduce((sum, [, , count]) => sum + count, 0)).toBeGreaterThanOrEqual(before);
  }
});

test("a backup overwrites nothing, and says why it cannot be made", async () => {
  const store = folder();
  const runtime = await start({ store });
  await expect(runtime.backup(store)).rejects.toThrow(`cannot write a backup to ${store}, which is not empty`);
  await expect(runtime.backup(join(store, "data.mdb"))).rejects.toThrow("which must be a folder");
  await expect(runtime.backup("nats://127.0.0.1:1/q")).rejects.toThrow("a backup goes to a folder, not a URL");
  await expect(runtime.backup()).rejects.toThrow("a backup needs a folder's path, not undefined");
  await runtime.close();
  await expect(runtime.backup(folder())).rejects.toThrow("the runtime is closed");
  await expect((await start()).backup(folder())).rejects.toThrow("the runtime has no store to back up");
  await expect(createSimulation().runtime({ store: true }).backup(folder())).rejects.toThrow(
    "a simulated runtime cannot be backed up",
  );
});

test("a store of format 1 is exported as format 2 and left as it was, and a copy that was cut short is refused", async () => {
  const records = { ...EMPTY_QUEUE, "tuple/1": recordOf(["job", 1]) };
  const { format: _, ...unfinished } = records;
  const [old, torn, out] = [await written(records), await written(unfinished), folder()];
  const before = digestOf(old);
  const [exported, checked] = await Promise.all([json("export", old, out), json("check", torn)]);
  expect(exported).toMatchObject({ status: 0, format: 1, tuples: 1 });
  expect(checked).toEqual({ status: 1, error: expect.stringContaining("is damaged: it has no format version") });
  expect(digestOf(old)).toEqual(before);
  expect(await json("check", out)).toMatchObject({ status: 0, format: 2 });
  expect(await tuplesIn(out)).toEqual([["job", 1]]);
});

test.skipIf(!NATS)("a live backup of scel serve moves to JetStream and back, and replaces no store", async () => {
  const program = `export default (runtime) => void runtime.component({ id: "bank", durable: true, tuples: [["a"], ["b"]] });`;
  const cwd = folder({ "bank.mjs": program });
  const [data, out, none, stream] = [...["data", "out", "none"].map((name) => join(cwd, name)), server.url("moved")];
  const served = await serve("bank.mjs", ["--store", data, "--backups", "backups"], { cwd });
  served.process.kill("SIGUSR2");
  const backup = join(cwd, JSON.parse(await served.next(/"event":"backup"/)).folder);
  const summary = { status: 0, id: served.id, format: 2, tuples: 2, components: [{ id: "bank", tuples: 2 }] };

  const refusals = await Promise.all([json("check", data), json("check", none), json("export", stream, out)]);
  expect(refusals).toEqual([
    { status: 1, error: expect.stringContaining("is locked") },
    { status: 1, error: `there is no store in ${none}` },
    { status: 1, error: `there is no store ${stream}` },
  ]);
  expect([none, out].filter(existsSync)).toEqual([]);
  expect(await json("restore", backup, stream)).toMatchObject(summary);
  expect((await json("restore", backup, stream)).error).toContain("has data, and is never overwritten");

  const holder = await start({ store: stream, name: "a" });
  expect(holder.id).toBe(served.id);
  await holder.component(BANK).put(["c"]);
  expect((await json("export", stream, out)).error).toContain("is locked: runtime a has it open");
  await holder.close();
  expect(await json("export", stream, out)).toMatchObject({ status: 0, tuples: 3 });
  expect(readdirSync(out)).toContain("data.mdb");
  expect((await json("restore", backup, out)).error).toContain("has data, and is never overwritten");
  expect((await scel(["store", "check", out])).stdout).toBe(
    `The store ${out} is whole: 3 tuples in 1 durable component\n  bank  3 tuples\n`,
  );
});
