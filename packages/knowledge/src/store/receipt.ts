import { closeSync, constants, existsSync, openSync, readFileSync, readlinkSync, writeSync } from "node:fs";
import { join } from "node:path";
import { checker, type Infer, schema as s } from "#base";
import { checkedText, withChecksum } from "./checksum.ts";
import { damaged } from "./disk.ts";
import type { LmdbFile } from "./lmdb-file.ts";
import type { Seal } from "./seal.ts";

const FILE = "last-commit";
/** Always the same, and within one sector, so that overwriting the file needs no space and is never half done. */
const LENGTH = 256;
const REMEDY = `restore the whole folder from a backup, or remove ${FILE} to accept data.mdb as it is`;

const RECEIPT = s.record({ store: s.token, commit: s.count, pid: s.count, namespace: s.text });
const checkReceipt = checker(RECEIPT, FILE);

/** Where this process's id has its meaning. Only Linux has several such places. */
function pidNamespace(): string {
  try {
    return readlinkSync("/proc/self/ns/pid");
  } catch {
    return "";
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/**
 * A small file that says which commit was the last, and who made it. A data.mdb that has gone back to an earlier commit
 * is whole in itself, so only another file can tell. It is written after the commit and is never synced, so a crash may
 * leave it behind data.mdb, or blank, and never ahead.
 */
export class Receipt {
  readonly path: string;
  readonly #name: string;
  readonly #namespace = pidNamespace();
  #fd: number | undefined;
  #unwritten: Pick<Seal, "store" | "commit"> | undefined;

  constructor(name: string, folder: string) {
    this.#name = name;
    this.path = join(folder, FILE);
  }

  /** Throws a `StoreError` unless the seal is that of the last commit, or of a later one. */
  check(seal: Seal): void {
    const last = this.#last();
    if (last === undefined) return;
    if (last.store !== seal.store)
      throw damaged(this.#name, "data.mdb is not the one that was last written here", REMEDY);
    if (last.commit > seal.commit)
      throw damaged(this.#name, `data.mdb has gone back from commit ${last.commit} to ${seal.commit}`, REMEDY);
  }

  /**
   * Checks a file of format 1, whose backups have no receipt to replace this one. A file that was sealed, and has
   * fallen back to its commit before that, still has the seal on a page. A backup from before then never had it.
   */
  checkUnsealed(file: LmdbFile): void {
    const last = this.#last();
    if (last !== undefined && file.mentions(last.store))
      throw damaged(this.#name, `data.mdb has gone back from commit ${last.commit} to format 1`, REMEDY);
  }

  /** Who has the store open, as far as this file tells. */
  owner(): string {
    try {
      const last = this.#read();
      if (last !== undefined && last.namespace !== this.#namespace) return `process ${last.pid} of another container`;
      if (last?.pid === process.pid) return "another runtime in this process";
      if (last !== undefined && isRunning(last.pid)) return `process ${last.pid}`;
    } catch {
      // The store is locked all the same.
    }
    return "another process";
  }

  /** Notes a commit that is on disk, for the next `write`. */
  note({ store, commit }: Seal): void {
    if (commit > 0) this.#unwritten = { store, commit };
  }

  write(): void {
    if (this.#unwritten === undefined) return;
    const text = JSON.stringify({ ...this.#unwritten, pid: process.pid, namespace: this.#namespace });
    try {
      this.#fd ??= openSync(this.path, constants.O_WRONLY | constants.O_CREAT, 0o664);
      writeSync(this.#fd, `${withChecksum(FILE, text).padEnd(LENGTH - 1)}\n`, 0);
      this.#unwritten = undefined;
    } catch {
      // The commit is safe all the same, and the next write tries again.
    }
  }

  close(): void {
    this.write();
    if (this.#fd !== undefined) closeSync(this.#fd);
    this.#fd = this.#unwritten = undefined;
  }

  #last(): Infer<typeof RECEIPT> | undefined {
    try {
      return this.#read();
    } catch {
      throw damaged(this.#name, `${FILE} cannot be read`, REMEDY);
    }
  }

  #read(): Infer<typeof RECEIPT> | undefined {
    const bytes = existsSync(this.path) ? readFileSync(this.path).subarray(0, LENGTH) : undefined;
    if (bytes === undefined || bytes.every((byte) => byte === 0)) return undefined;
    return checkReceipt(JSON.parse(checkedText(FILE, bytes.toString().trimEnd())));
  }
}
