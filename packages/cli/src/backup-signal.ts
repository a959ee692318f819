import { join } from "node:path";
import type { Runtime } from "scel";
import { type Log, messageOf } from "#base";

/**
 * At each SIGUSR2, backs the store up into a new folder in `parent`, named after the time in UTC. It listens before
 * there is a runtime, since the signal would otherwise end a standby.
 */
export function backUpOnSignal(parent: string | undefined, log: Log, current: () => Runtime | undefined): void {
  const decline = (reason: string): void => log("warn", "backup", `no backup was written, since ${reason}`);
  process.on("SIGUSR2", () => {
    const runtime = current();
    if (parent === undefined) return decline("--backups names no folder");
    if (runtime === undefined) return decline("this runtime does not hold the store");
    const folder = join(parent, new Date().toISOString().replaceAll(":", "-"));
    runtime.backup(folder).then(
      () => log("info", "backup", `the store is backed up in ${folder}`, { folder }),
      (error: unknown) => log("error", "backup", `the backup has failed: ${messageOf(error)}`, { folder }),
    );
  });
}
