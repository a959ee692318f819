import type { ScenarioResult } from "scel/sim";
import type { ScenarioRun } from "#sim";
import { UsageError } from "./failure.ts";
import type { Output } from "./output.ts";

/** Takes a run to its end under the admin API's control. */
export async function runLive(
  _run: ScenarioRun,
  _name: string,
  flags: { readonly admin?: string },
  _output: Output,
): Promise<ScenarioResult> {
  throw new UsageError(`cannot serve ${flags.admin}`);
}
