import { once } from "node:events";
import { basename } from "node:path";
import type { ScenarioResult } from "scel/sim";
import { serveScenario } from "#admin";
import { messageOf } from "#base";
import { formatBroken, type ScenarioRun } from "#sim";
import { UsageError } from "./failure.ts";
import { interruption } from "./interruption.ts";
import type { Output } from "./output.ts";
import { startAdmin } from "./start-admin.ts";

interface Flags {
  readonly admin?: string;
  readonly speed?: string;
  readonly paused?: boolean;
  readonly stay?: boolean;
}

/** The real milliseconds that a long run takes unless it is given a speed. */
const USUAL_LENGTH = 60_000;

function speedFrom(text: string): number | "max" {
  const speed = Number(text.replace(/x$/i, ""));
  if (speed > 0 && speed < Infinity) return speed;
  if (text === "max") return text;
  throw new UsageError(`--speed must be a number above 0 or max, not ${JSON.stringify(text)}`);
}

/** Takes a run to its end under the admin API's control. */
export async function runLive(run: ScenarioRun, name: string, flags: Flags, output: Output): Promise<ScenarioResult> {
  const speed = flags.speed === undefined ? Math.max(1, Math.ceil(run.until / USUAL_LENGTH)) : speedFrom(flags.speed);
  await run.setUp();
  const admin = await startAdmin(flags.admin ?? "", (options) => serveScenario(run, basename(name), options));
  try {
    output.complain([`The dashboard is at ${admin.url}`]);
    const result = admin.run({ speed, paused: flags.paused });
    if (!flags.stay) return await result;
    const ending = await result.then(
      ({ broken }) => (broken === null ? "The run has finished." : formatBroken(broken)),
      (error: unknown) => `The run has failed: ${messageOf(error)}.`,
    );
    const stop = once(interruption(), "abort");
    output.complain([`\n${ending} Ctrl-C prints its result.`]);
    await stop;
    return await result;
  } finally {
    await admin.close();
  }
}
