import { StoreError } from "#base";

/** Changes by key. Undefined removes a key. */
export type Changes = ReadonlyMap<string, string | undefined>;

/** Text by key, which survives the process. Keys are printable ASCII. */
export interface Disk {
  /** What errors call it. */
  readonly name: string;
  /** What to do about damage, if it is not in a folder. */
  readonly remedy?: string | undefined;
  /**
   * All that it holds, in any order. It is read once, to the end, before the first write. Reading changes nothing, and
   * may throw a `StoreError` even after the last record, so no record is to be trusted before then.
   */
  read(): Iterable<readonly [key: string, text: string]>;
  /**
   * Makes all of the changes or none, and resolves once they are safe. One write is under way at a time, and none
   * follows one that failed.
   */
  write(changes: Changes): Promise<void>;
  close(): Promise<void>;
}

/** A disk outside a simulation. */
export interface RealDisk extends Disk {
  /** The records of its last commit, which later writes do not change. It must have been written to. */
  snapshot(): Iterable<readonly [key: string, text: string]>;
}

export function damaged(
  name: string,
  detail: string,
  remedy = "restore its folder from a backup, or move the folder away to start empty",
): StoreError {
  return new StoreError(`the store ${name} is damaged: ${detail}; ${remedy}`);
}
