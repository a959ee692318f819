import { divertWarnings, withoutRepeats } from "#base";
import { type ExperimentOptions, formatRuns, type LoadedScenario } from "#experiments";
import { type Broken, formatBroken, formatNumber } from "#sim";
import { count, optional, probability } from "../flags.ts";
import { interruption } from "../interruption.ts";
import type { Output } from "../output.ts";
import { OutputFiles } from "../output-files.ts";
import { Progress } from "../progress.ts";
import { type ScenarioFlags, scenarioFrom } from "../scenario-flags.ts";
import { block } from "../terminal-text.ts";
import { joinPeers, type PeerFlags } from "./peers.ts";

export interface ExperimentFlags extends ScenarioFlags, PeerFlags {
  readonly error?: string;
  readonly workers?: string;
  readonly csv?: string;
  readonly report?: string;
  readonly plot?: string;
}

interface Experiment {
  readonly loaded: LoadedScenario;
  readonly files: OutputFiles<"csv" | "report" | "plot">;
  /** Gives `run` the flags' options, with the peers, the progress bar and Ctrl-C in place while it lasts. */
  runWithOptions<Result>(run: (options: ExperimentOptions) => Promise<Result>): Promise<Result>;
}

interface Doubts {
  readonly broke: number;
  readonly broken: readonly (Broken & { readonly replay: string })[];
  readonly warnings: readonly string[];
}

export const FILE_LABELS = { csv: "Runs", report: "Report", plot: "Plot" };
const MOST_FAILURES_SHOWN = 3;
/** Milliseconds in which a worker that is there will have answered. */
const PATIENCE = 3000;

/** Reads the flags that `scel check` and `scel sweep` share. */
export async function experimentFrom(name: string, flags: ExperimentFlags, output: Output): Promise<Experiment> {
  const error = optional(flags.error, (text) => probability("--error", text));
  const workers = optional(flags.workers, (text) => count("--workers", text, flags.peer ? 0 : 1));
  const { loaded, inputs, ...options } = await scenarioFrom(name, flags);
  const { csv, report, plot } = flags;
  const files = new OutputFiles({ csv, report, plot }, inputs);
  const bar = new Progress();
  const onWarning = (message: string): void => {
    bar.clear();
    output.complain([`warning: ${message}`]);
  };
  const onProgress: ExperimentOptions["onProgress"] = ({ runs, threw, share }) =>
    bar.update(share, () =>
      [formatRuns(runs), threw > 0 && `${formatNumber(threw)} threw`, bar.timeLeft(share)].filter(Boolean).join(", "),
    );
  const runWithOptions: Experiment["runWithOptions"] = async (run) => {
    const runtime = flags.peer && (await joinPeers(flags, output));
    const loneliness = setTimeout(() => {
      if (runtime?.peers.length === 0) onWarning("no worker has answered yet; one may join at any time");
    }, PATIENCE);
    onProgress({ runs: 0, threw: 0, share: 0 });
    const signal = interruption();
    const restoreWarnings = divertWarnings(withoutRepeats(onWarning));
    try {
      return await run({ ...options, error, workers, csv: files.paths.csv, runtime, signal, onProgress, onWarning });
    } finally {
      restoreWarnings();
      clearTimeout(loneliness);
      bar.clear();
      await runtime?.close();
    }
  };
  return { loaded, files, runWithOptions };
}

/** The first runs that threw, each with the command that replays it. */
export function listFailures(total: number, failures: readonly { error: string; replay: string }[]): string[] {
  const lines = failures
    .slice(0, MOST_FAILURES_SHOWN)
    .flatMap(({ error, replay }) => [`  ${error.replaceAll("\n", "\n  ")}`, `    ${replay}`]);
  if (total > MOST_FAILURES_SHOWN)
    lines.push(`  and ${formatNumber(total - MOST_FAILURES_SHOWN)} more, which --csv lists`);
  return block("Threw", lines);
}

/** The first runs that broke an invariant, and what the runs have left untested. */
export function listDoubts({ broke, broken, warnings }: Doubts): string[] {
  const lines = broken.slice(0, MOST_FAILURES_SHOWN).flatMap((run) => [`  ${formatBroken(run)}`, `    ${run.replay}`]);
  if (broke > MOST_FAILURES_SHOWN)
    lines.push(`  and ${formatNumber(broke - MOST_FAILURES_SHOWN)} more, which --json lists`);
  return [
    ...block("Broke", lines),
    ...block(
      "Not tested",
      warnings.map((warning) => `  ${warning}`),
    ),
  ];
}
