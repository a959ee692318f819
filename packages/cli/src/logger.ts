import type { Logger } from "scel";
import { explainFailure, UsageError } from "./failure.ts";
import type { Output } from "./output.ts";

/** Pino's numbers, so that its tools read the lines. */
const LEVELS = new Map(Object.entries({ info: 30, warn: 40, error: 50, silent: Infinity }));

/** Logs to standard error: words on a terminal, and otherwise one JSON document on each line. */
export function loggerFor(least: string, output: Output): Logger {
  const threshold = LEVELS.get(least);
  if (threshold === undefined)
    throw new UsageError(`--log-level must be info, warn, error or silent, not ${JSON.stringify(least)}`);
  const at =
    (name: keyof Logger) =>
    ({ err, ...fields }: { readonly err?: unknown }, message: string): void => {
      const level = LEVELS.get(name) ?? 0;
      if (level < threshold) return;
      const msg = err instanceof Error ? explainFailure(err).message : message;
      const stack = err instanceof Error && err.cause instanceof Error ? err.cause.stack : undefined;
      const time = new Date();
      if (process.stderr.isTTY) output.complain([`${time.toTimeString().slice(0, 8)} ${name}: ${msg}`]);
      else
        process.stderr.write(
          `${JSON.stringify({ level, time: time.getTime(), pid: process.pid, ...fields, msg, stack })}\n`,
        );
    };
  return { info: at("info"), warn: at("warn"), error: at("error") };
}
