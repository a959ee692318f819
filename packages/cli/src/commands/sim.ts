import { setTimeout } from "node:timers/promises";
import type { Sample, ScenarioResult, Simulation } from "scel/sim";
import { OUTSIDE } from "#agents";
import {
  formatGoal,
  formatNumber,
  formatTime,
  groupWaiting,
  Recorder,
  renderReport,
  runInspected,
  Simulator,
  samplesToCsv,
} from "#sim";
import { exitOnInterruption } from "../interruption.ts";
import type { Output } from "../output.ts";
import { OutputFiles } from "../output-files.ts";
import { Progress } from "../progress.ts";
import { type ScenarioFlags, scenarioFrom } from "../scenario-flags.ts";
import { block, columns } from "../terminal-text.ts";

interface Flags extends ScenarioFlags {
  readonly admin?: string;
  readonly csv?: string;
  readonly report?: string;
  readonly trace?: string;
  readonly attributes?: string;
}

const MOST_WAITING_ROWS = 12;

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
  const { loaded, inputs, ...options } = await scenarioFrom(name, flags);
  const { scenario } = loaded;
  const { until } = options;
  const files = new OutputFiles(
    { csv: flags.csv, report: flags.report, trace: flags.trace, attributes: flags.attributes },
    inputs,
  );
  const { trace, attributes, report } = files.paths;
  // These two are completed at the exit.
  if ((trace ?? attributes) !== undefined) exitOnInterruption();

  const recorder = new Recorder(until);
  const progress = new Progress();
  const onSample = ({ time }: Sample, simulation: Simulation): void => {
    if (report !== undefined && simulation instanceof Simulator) recorder.record(simulation);
    progress.update(time / (until || 1), () => `${formatTime(time)} of ${formatTime(until)}`);
  };
  const result = await runInspected(scenario, { ...options, trace, attributes, onSample }, (run) =>
    flags.admin === undefined
      ? run.finish()
      : import("../live.ts").then(({ runLive }) => runLive(run, name, flags, output)),
  ).finally(() => progress.clear());

  // A stray rejection, or an error that rxjs rethrows from a timer, comes to light only now, and must fail the run.
  await setTimeout(2);
  const adrift = result.waiting.find(({ waitsFor }) => waitsFor === OUTSIDE);
  if (adrift !== undefined) {
    output.complain([
      `warning: agent "${adrift.agent}" of "${adrift.component}" still awaits ${OUTSIDE}; a simulation does not wait for real time or I/O`,
    ]);
  }
  const { samples, ...document } = result;
  files.write("csv", () => samplesToCsv(samples));
  const page = report === undefined ? "" : await renderReport(name, scenario, result, recorder);
  files.write("report", () => page);
  output.result({ scenario: name, ...document, ...files.paths }, () => [
    ...summarise(name, result),
    ...files.list({ csv: "Samples", report: "Report", trace: "Trace", attributes: "Attributes" }),
  ]);
}
