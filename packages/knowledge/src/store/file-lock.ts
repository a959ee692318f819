import { spawnSync } from "node:child_process";
import { loadDependency, messageOf } from "#base";

interface Addon {
  tryLock(fd: number, offset: number, length: number, options: { shared: boolean }): boolean;
  unlock(fd: number, offset: number, length: number): void;
}

/**
 * Undefined on Alpine and on 32-bit ARM, for which the addon is not built, and in a bundle that has swallowed it. Its
 * version is pinned, since 1.6 crashes Node 20.
 */
function addon(): Addon | undefined {
  try {
    return loadDependency<Addon>("fs-native-extensions");
  } catch {
    return undefined;
  }
}

/** The program locks the open file that it inherits, and the lock stays with that file when the program has ended. */
function flock(fd: number, shared: boolean): boolean {
  const { status, error, stderr } = spawnSync("flock", ["-n", shared ? "-s" : "-x", "3"], {
    stdio: ["ignore", "ignore", "pipe", fd],
    encoding: "utf8",
  });
  if (error !== undefined)
    throw new Error(`fs-native-extensions does not load, and flock cannot stand in for it: ${messageOf(error)}`);
  if (status !== 0 && stderr !== "") throw new Error(stderr.trim());
  return status === 0;
}

/**
 * Locks one byte of an open file, or all of it on systems that can do no less. It returns the way to unlock, or
 * undefined if somebody else has the lock.
 *
 * The lock belongs to the open file, and ends with it. So it holds against other threads and against any process id,
 * and outlasts other opens of the same file. LMDB's own locks belong to the process, and do neither.
 */
export function tryLock(fd: number, byte: number, shared: boolean): (() => void) | undefined {
  const locks = addon();
  if (locks === undefined) return flock(fd, shared) ? () => {} : undefined;
  const [offset, length] = process.platform === "darwin" ? [0, 0] : [byte, 1];
  // Closing would not do: a child process that is just starting shares the open file, and would keep the lock a moment.
  return locks.tryLock(fd, offset, length, { shared }) ? () => locks.unlock(fd, offset, length) : undefined;
}
