import { resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { ScenarioResult } from "scel/sim";
import { OUTSIDE } from "#agents";
import {
  formatGoal,
  formatNumber,
  formatTime,
  groupWaiting,
  Recorder,
  renderReport,
  ScenarioRun,
  samplesToCsv,
} from "#sim";
import { UsageError } from "../failure.ts";
import { outputFile } from "../files.ts";
import { duration, settings, wholeNumber } from "../flags.ts";
import { loadScenario } from "../load-scenario.ts";
import { columns, type Output } from "../output.ts";
import { Progress } from "../progress.ts";
import { reachFrom, type TopologyFlags } from "../topology-flags.ts";

interface Flags extends TopologyFlags {
  readonly admin?: string;
  readonly seed?: string;
  readonly until?: string;
  readonly set?: readonly string[];
  readonly csv?: string;
  readonly report?: string;
}

const MOST_WAITING_ROWS = 12;

function block(title: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : ["", title, ...lines];
}

function summarise(name: string, { seed, time, metrics, goals, digest, waiting }: ScenarioResult): string[] {
  const groups = groupWaiting(waiting);
  const waitingRows = columns(
    groups.slice(0, MOST_WAITING_ROWS).map((group) => [group.agent, group.components, group.waitsFor]),
  );
  if (groups.length > MOST_WAITING_ROWS)
    waitingRows.push(`  and ${groups.length - MOST_WAITING_ROWS} more, which --json lists`);
  return [
    `${name}: seed ${seed}, ${formatTime(time)}, digest ${digest.slice(0, 16)}`,
    ...block("Metrics", columns(Object.entries(metrics).map(([metric, value]) => [metric, formatNumber(value)]))),
    ...block("Goals", columns(Object.entries(goals).map(([goal, metAt]) => [goal, formatGoal(metAt)]))),
    ...block("Still waiting", waitingRows),
  ];
}

export async function sim(name: string, flags: Flags, output: Output): Promise<void> {
  const seed = flags.seed === undefined ? undefined : wholeNumber("--seed", flags.seed);
  const reach = reachFrom(flags);
  const given = flags.until === undefined ? undefined : duration("--until", flags.until);
  const scenario = await loadScenario(name);
  const params = settings(flags.set ?? [], scenario.params ?? {});
  const until = given ?? scenario.until;
  if (until === undefined) throw new UsageError(`${name} has no until; give it one, or pass --until`);
  const files = [flags.csv, flags.report].map((path) => (path === undefined ? undefined : resolve(path)));
  const [csv, report] = files;
  const clash = files.find((path) => path !== undefined && (path === resolve(name) || csv === report));
  if (clash !== undefined) throw new UsageError(`${clash} is named twice, and one use would overwrite the other`);
  const writeCsv = flags.csv === undefined ? undefined : outputFile("--csv", flags.csv);
  const writeReport = flags.report === undefined ? undefined : outputFile("--report", flags.report);

  const recorder = new Recorder(until);
  const progress = new Progress();
  const run = new ScenarioRun(scenario, {
    seed,
    until,
    params,
    ...reach,
    onSample({ time }, simulation) {
      if (writeReport !== undefined) recorder.record(simulation);
      progress.update(time / (until || 1), () => `${formatTime(time)} of ${formatTime(until)}`);
    },
  });
  const ending =
    flags.admin === undefined
      ? run.finish()
      : import("../live.ts").then(({ runLive }) => runLive(run, name, flags, output));
  const result = await ending.finally(() => {
    progress.clear();
    return run.close();
  });

  // A stray rejection, or an error that rxjs rethrows from a timer, comes to light only now, and must fail the run.
  await setTimeout(2);
  const adrift = result.waiting.find(({ waitsFor }) => waitsFor === OUTSIDE);
  if (adrift !== undefined) {
    output.complain([
      `warning: agent "${adrift.agent}" of "${adrift.component}" still awaits ${OUTSIDE}; a simulation does not wait for real time or I/O`,
    ]);
  }
  const { samples, ...document } = result;
  writeCsv?.(samplesToCsv(samples));
  writeReport?.(renderReport(name, scenario, result, recorder));
  const written = Object.entries({ Samples: csv, Report: report }).flatMap(([what, path]) =>
    path ? [`${what}: ${path}`] : [],
  );
  output.result({ scenario: name, ...document, csv, report }, () => [
    ...summarise(name, result),
    ...(written.length > 0 ? ["", ...written] : []),
  ]);
}
