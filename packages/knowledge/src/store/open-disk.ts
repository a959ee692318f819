import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { accessSync, constants, mkdirSync, realpathSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { promisify } from "node:util";
import type { RootDatabase } from "lmdb";
import { messageOf, StoreError } from "#base";
import type { Changes, Disk } from "./disk.ts";

/** With overlapping syncs, a commit would resolve before it has reached the disk. */
const SETTINGS = { encoding: "string", noSubdir: false, overlappingSync: false } as const;
const SUM_LENGTH = 8;

const READ_ALL = `
  const [library, path, settings] = process.argv.slice(1);
  for (const entry of require(library).open({ ...JSON.parse(settings), path }).getRange()) void entry.value;`;

/** LMDB's own table of readers cannot tell two runtimes in one process apart. */
const openHere = new Set<string>();

/** LMDB has no checksums, so each value carries one. */
const sumOf = (key: string, text: string): string =>
  createHash("sha1").update(key).update(text).digest("hex").slice(0, SUM_LENGTH);

export function damaged(name: string, detail: string): StoreError {
  return new StoreError(
    `the store ${name} is damaged: ${detail}; restore it from a backup, or move it away to start empty`,
  );
}

/** LMDB trusts its file, and a damaged one kills the process that reads it. So another process reads it first. */
async function probe(name: string, path: string): Promise<void> {
  const size = statSync(join(path, "data.mdb"), { throwIfNoEntry: false })?.size;
  if (size === undefined) return;
  if (size === 0) throw damaged(name, "data.mdb is empty");
  const args = [
    "--input-type=commonjs",
    "--eval",
    READ_ALL,
    createRequire(import.meta.url).resolve("lmdb"),
    path,
    JSON.stringify(SETTINGS),
  ];
  await promisify(execFile)(process.execPath, args, { env: { ...process.env, NODE_OPTIONS: "" } }).catch((error) => {
    if (typeof error.code === "string") throw new StoreError(`cannot check the store ${name}: ${error.message}`);
    throw damaged(
      name,
      `reading data.mdb ends with ${error.signal ?? /MDB_\w+/.exec(error.stderr)?.[0] ?? "an error"}`,
    );
  });
}

/** Whoever has the store open holds a slot among its readers, and the system frees that slot however the process ends. */
function otherUser(database: RootDatabase<string, string>): number | undefined {
  database.get("format");
  database.readerCheck();
  const readers = Array.from(database.readerList().matchAll(/^\s*(\d+)\s/gm), ([, pid]) => Number(pid));
  return readers.find((pid) => pid !== process.pid);
}

function folderAt(name: string): string {
  try {
    mkdirSync(name, { recursive: true });
    accessSync(name, constants.R_OK | constants.W_OK);
    return realpathSync(name);
  } catch (cause) {
    throw new StoreError(`cannot open the store ${name}, which must be a folder: ${messageOf(cause)}`, { cause });
  }
}

function diskOver(database: RootDatabase<string, string>, name: string, release: () => void): Disk {
  return {
    name,
    *read() {
      for (const { key, value } of database.getRange()) {
        const text = value.slice(SUM_LENGTH);
        if (typeof key !== "string" || !value.startsWith(sumOf(key, text)))
          throw damaged(name, `the checksum of ${String(key)} is wrong`);
        yield [key, text];
      }
    },
    async write(changes: Changes) {
      const writing = database.batch(() => {
        for (const [key, text] of changes)
          void (text === undefined ? database.remove(key) : database.put(key, sumOf(key, text) + text));
      });
      // The cause of a failed commit comes in a promise of its own.
      await writing.catch((error: { commitError?: Promise<never> }) => error.commitError ?? Promise.reject(error));
    },
    close: () => database.close().finally(release),
  };
}

/** Opens an LMDB folder for this runtime alone, or throws a `StoreError`. */
export async function openDisk(name: string): Promise<Disk> {
  const path = folderAt(name);
  const locked = (by: string): StoreError => new StoreError(`the store ${name} is locked: ${by} has it open`);
  if (openHere.has(path)) throw locked("another runtime in this process");
  openHere.add(path);
  try {
    const [{ open }] = await Promise.all([import("lmdb"), probe(name, path)]);
    const database = open<string, string>({ ...SETTINGS, path });
    const pid = otherUser(database);
    if (pid === undefined) return diskOver(database, name, () => openHere.delete(path));
    await database.close();
    throw locked(`process ${pid}`);
  } catch (error) {
    openHere.delete(path);
    throw error;
  }
}
