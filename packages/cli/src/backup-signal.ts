import { join } from "node:path";
import type { Logger, Runtime } from "scel";
import { messageOf, toLog } from "#base";

/**
 * At each SIGUSR2, backs the store up into a new folder in `parent`, named after the time in UTC. It listens before
 * there is a runtime, since the signal would otherwise end a standby.
 */
export function backUpOnSignal(parent: string, logger: Logger, current: () => Runtime | undefined): void {
  process.on("SIGUSR2", () => {
    const runtime = current();
    const log = toLog(logger, { runtime: runtime?.name });
    const folder = join(parent, new Date().toISOString().replaceAll(":", "-"));
    if (runtime === undefined)
      log("warn", "backup", "no backup was written, since this runtime does not hold the store");
    runtime?.backup(folder).then(
      () => log("info", "backup", `the store is backed up in ${folder}`, { folder }),
      (error: unknown) => log("error", "backup", `the backup has failed: ${messageOf(error)}`, { folder }),
    );
  });
}
