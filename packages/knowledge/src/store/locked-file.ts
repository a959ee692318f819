import { closeSync, fstatSync, openSync, statSync } from "node:fs";
import { tryLock } from "./file-lock.ts";

/** An open file with a lock, which ends when the file is closed or its thread or process ends. */
export class LockedFile {
  readonly fd: number;
  readonly #inode: bigint;
  #unlock: (() => void) | undefined;

  private constructor(path: string, flags: number) {
    this.fd = openSync(path, flags, 0o664);
    this.#inode = fstatSync(this.fd, { bigint: true }).ino;
  }

  /** Undefined if somebody else has the lock. */
  static open(path: string, flags: number, byte: number, shared: boolean): LockedFile | undefined {
    const file = new LockedFile(path, flags);
    let held = false;
    try {
      file.#unlock = tryLock(file.fd, byte, shared);
      // Whoever had the lock may have renamed the file before letting go.
      held = file.#unlock !== undefined && file.sizeAt(path) !== undefined;
      return held ? file : undefined;
    } finally {
      if (!held) file.close();
    }
  }

  /** The file's size, or undefined if the path does not lead to it. */
  sizeAt(path: string): bigint | undefined {
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
    return stats?.ino === this.#inode ? stats.size : undefined;
  }

  close(): void {
    try {
      this.#unlock?.();
    } finally {
      closeSync(this.fd);
    }
  }
}
