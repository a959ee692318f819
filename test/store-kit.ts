import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { open } from "lmdb";
import { Any, createRuntime } from "scel";
import { folder, ROOT } from "./processes.ts";
import { child } from "./servers.ts";

/** Opens a store, works with its component `queue`, and closes it. */
export async function withQueue(store, work) {
  const runtime = await createRuntime({ store });
  try {
    return await work(runtime.component({ id: "queue", durable: true }));
  } finally {
    await runtime.close();
  }
}

export const tuplesIn = (store) => withQueue(store, (queue) => queue.qryAll([Any, Any]));

export async function filled(tuples = [["marker", 1]]) {
  const store = folder();
  await withQueue(store, (queue) => Promise.all(tuples.map((tuple) => queue.put(tuple))));
  return store;
}

/** Writes a store as format 1 has it, with none of the runtime's code. Each argument is a commit; null removes. */
export async function written(...commits) {
  const store = folder();
  const database = open({ path: store, encoding: "string", noSubdir: false, overlappingSync: false });
  const sumOf = (key, text) => createHash("sha1").update(key).update(text).digest("hex").slice(0, 8);
  for (const records of commits)
    await database.batch(() => {
      for (const [key, text] of Object.entries(records))
        void (text === null ? database.remove(key) : database.put(key, sumOf(key, text) + text));
    });
  await database.close();
  return store;
}

/** The records of format 1 for an empty component `queue`, and for one of its tuples. */
export const EMPTY_QUEUE = { format: "1", id: '"runtime1"', "component/d1": '"queue"' };
export const recordOf = (tuple) => JSON.stringify({ owner: "d1", tuple, returns: 0 });

/** The bytes of each file of a store, by its name. */
export const filesOf = (store) =>
  Object.fromEntries(readdirSync(store).map((name) => [name, readFileSync(join(store, name))]));

/** Equal for two stores if their files are, and quicker to compare. */
export const digestOf = (store) =>
  Object.entries(filesOf(store)).map(([name, bytes]) => [name, createHash("sha1").update(bytes).digest("hex")]);

/** Runs code that has `createRuntime` and `store` in a process of its own, through `wrapper` if there is one. */
export function program(store, code, { wrapper = [], flags = [] } = {}) {
  const source = `import { createRuntime } from "scel"; const store = ${JSON.stringify(store)}; ${code}`;
  const [command, ...args] = [...wrapper, process.execPath, ...flags, "--input-type=module", "--eval", source];
  return child(command, args, { cwd: ROOT });
}
