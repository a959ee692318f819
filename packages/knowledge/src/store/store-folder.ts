import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
} from "node:fs";
import { join } from "node:path";
import { messageOf, StoreError } from "#base";
import { damaged } from "./disk.ts";
import { LmdbFile } from "./lmdb-file.ts";
import { LmdbWriter } from "./lmdb-writer.ts";
import { LockedFile } from "./locked-file.ts";
import { Receipt } from "./receipt.ts";

const { O_CREAT, O_RDWR } = constants;

/** The byte of data.mdb that its owner locks. It is far past the end, since on Windows a lock also bars reading. */
const OWNER_BYTE = 2 ** 50;
/** The byte of lock.mdb on which each user of LMDB has a shared lock. One who finds it free resets that file. */
const USERS_BYTE = 0;

function folderAt(name: string): string {
  try {
    mkdirSync(name, { recursive: true });
    accessSync(name, constants.R_OK | constants.W_OK);
    return realpathSync(name);
  } catch (cause) {
    throw new StoreError(`cannot open the store ${name}, which must be a folder: ${messageOf(cause)}`, { cause });
  }
}

/** Makes the names in a folder safe from a power cut. Windows has no such call. */
function syncFolder(path: string): void {
  if (process.platform === "win32") return;
  const fd = openSync(path, "r");
  try {
    fsyncSync(fd);
  } finally {
    closeSync(fd);
  }
}

/**
 * The files of a store, locked for one runtime. The lock is on data.mdb itself, so there is no lock file that could be
 * removed or left behind. A new data.mdb is made under another name and then renamed, so it is never there in part.
 */
export class StoreFolder {
  readonly receipt: Receipt;
  readonly #name: string;
  readonly #path: string;
  readonly #dataPath: string;
  readonly #draftPath: string;
  readonly #lockPath: string;
  #data: LockedFile | undefined;
  #draft: LockedFile | undefined;
  readonly #lmdbLocks: LockedFile[] = [];
  #size = 0n;

  /** Takes the lock, or throws a `StoreError`. */
  constructor(name: string) {
    this.#name = name;
    this.#path = folderAt(name);
    this.#dataPath = join(this.#path, "data.mdb");
    this.#draftPath = join(this.#path, "data.mdb.new");
    this.#lockPath = join(this.#path, "lock.mdb");
    this.receipt = new Receipt(name, this.#path);
    try {
      if (!existsSync(this.#dataPath)) this.#lockEmpty();
      if (this.#draft === undefined) this.#data = this.#lock(this.#dataPath, O_RDWR, OWNER_BYTE);
      // A release that knew only format 1 takes no lock but LMDB's.
      if (existsSync(this.#lockPath)) this.#lock(this.#lockPath, O_RDWR, USERS_BYTE).close();
    } catch (cause) {
      this.close();
      if (cause instanceof StoreError) throw cause;
      throw new StoreError(`cannot open the store ${name}: ${messageOf(cause)}`, { cause });
    }
  }

  /** The descriptor of data.mdb, unless the store is new. */
  get fd(): number | undefined {
    return this.#data?.fd;
  }

  /** Makes a data.mdb, in place of any that there is. A failure or a crash leaves the old one. */
  async create(fill: (writer: LmdbWriter) => Promise<void>): Promise<void> {
    this.#draft ??= this.#lock(this.#draftPath, O_RDWR | O_CREAT, OWNER_BYTE);
    const { fd } = this.#draft;
    ftruncateSync(fd);
    if (this.#data !== undefined) fchmodSync(fd, fstatSync(this.#data.fd).mode);
    const writer = new LmdbWriter(this.#draftPath, `${this.#draftPath}-lock`, true);
    await fill(writer).finally(() => writer.close());
    fsyncSync(fd);
    rmSync(`${this.#draftPath}-lock`);
    renameSync(this.#draftPath, this.#dataPath);
    this.#data?.close();
    [this.#data, this.#draft, this.#size] = [this.#draft, undefined, 0n];
    syncFolder(this.#path);
  }

  async openWriter(): Promise<LmdbWriter> {
    this.checkInPlace();
    const writer = new LmdbWriter(this.#path, this.#lockPath, false);
    try {
      const pid = writer.otherUser();
      if (pid !== undefined) throw this.#lockedBy(`process ${pid}`);
      if (process.platform === "linux") this.#holdLmdbLocks();
      return writer;
    } catch (error) {
      await writer.close();
      throw error;
    }
  }

  /** Removes a receipt for good, so that a crash cannot leave it beside a seal that it does not know. */
  dropReceipt(): void {
    if (!existsSync(this.receipt.path)) return;
    rmSync(this.receipt.path);
    syncFolder(this.#path);
  }

  /** LMDB would go on committing to a file that has lost its name, and would die of one without its start or end. */
  checkInPlace(): void {
    const size = this.#data?.sizeAt(this.#dataPath);
    if (this.#data === undefined || size === undefined)
      throw damaged(this.#name, "data.mdb was moved, removed or replaced while it was open");
    if (size < this.#size) throw damaged(this.#name, "data.mdb was cut off while it was open");
    this.#size = size;
    try {
      new LmdbFile(this.#data.fd);
    } catch (error) {
      throw damaged(this.#name, `data.mdb was overwritten while it was open (${messageOf(error)})`);
    }
  }

  close(): void {
    this.receipt.close();
    for (const lock of this.#lmdbLocks.splice(0)) lock.close();
    this.#dropDraft();
    this.#data?.close();
    this.#data = undefined;
  }

  /**
   * The process loses LMDB's locks as soon as any of its code closes lock.mdb, as copying the folder does. An older
   * release would then take this runtime for dead, and clear its slot. So lasting locks take the place of LMDB's two:
   * the one that all users share, and the one on the byte of the process id, which LMDB's must first make way for.
   */
  #holdLmdbLocks(): void {
    this.#lmdbLocks.push(this.#lock(this.#lockPath, O_RDWR, USERS_BYTE, true));
    closeSync(openSync(this.#lockPath, "r"));
    this.#lmdbLocks.push(this.#lock(this.#lockPath, O_RDWR, process.pid, true));
  }

  /** Locks a folder that has no data.mdb, unless another runtime makes that file meanwhile. */
  #lockEmpty(): void {
    // Both of these files are made after data.mdb, which therefore is looked for last.
    if ([this.#lockPath, this.receipt.path].some(existsSync) && !existsSync(this.#dataPath))
      throw damaged(this.#name, "data.mdb is missing");
    this.#draft = this.#lock(this.#draftPath, O_RDWR | O_CREAT, OWNER_BYTE);
    if (existsSync(this.#dataPath)) this.#dropDraft();
  }

  #dropDraft(): void {
    const draft = this.#draft;
    if (draft === undefined) return;
    this.#draft = undefined;
    try {
      for (const path of [`${this.#draftPath}-lock`, this.#draftPath]) rmSync(path, { force: true });
    } finally {
      draft.close();
    }
  }

  #lock(path: string, flags: number, byte: number, shared = false): LockedFile {
    const file = LockedFile.open(path, flags, byte, shared);
    if (file === undefined) throw this.#lockedBy(this.receipt.owner());
    return file;
  }

  #lockedBy(owner: string): StoreError {
    return new StoreError(`the store ${this.#name} is locked: ${owner} has it open`);
  }
}
