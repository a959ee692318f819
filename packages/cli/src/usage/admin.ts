import type { Command } from "commander";
import type { Output } from "../output.ts";

/** Adds the flags with which `scel sim` can be watched and steered. */
export function withLiveAdmin(command: Command): Command {
  return command.option("--admin <host:port>", "serve the admin API and the dashboard");
}

export function declareAdmin(_program: Command, _output: Output): void {}
