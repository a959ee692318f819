import type { Command } from "commander";
import { UsageError } from "../failure.ts";

export function withAdmin(command: Command): Command {
  return command.option(
    "--admin <host:port>",
    "serve the admin API and the dashboard; beyond loopback, set SCEL_TOKEN",
  );
}

/** Adds the flags with which `scel sim` can be watched and steered. */
export function withLiveAdmin(command: Command): Command {
  return withAdmin(command)
    .option("--speed <factor>", "with --admin: virtual time over real time, or max (default: to end within a minute)")
    .option("--paused", "with --admin: start paused")
    .option("--stay", "with --admin: go on serving after the run, until SIGINT or SIGTERM")
    .hook("preAction", () => {
      const flags = command.opts();
      const stray = ["speed", "paused", "stay"].find((flag) => flags[flag] !== undefined);
      if (stray !== undefined && flags.admin === undefined) throw new UsageError(`--${stray} needs --admin`);
    });
}
