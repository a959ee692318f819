import { formatNumber, formatParam, html, type Part, page, parameters, section } from "#sim";
import type { CheckResult } from "../check-result.ts";
import type { FailedRun, NamedRun } from "../named-runs.ts";
import type { SweepResult } from "../sweep.ts";
import { curvePlot } from "./curve-plot.ts";
import { constantRows, formatMeasure, measuresOf } from "./measures.ts";
import { plotInPage } from "./plot.ts";
import { sweepPlots } from "./sweep-plots.ts";
import { curveRows, describeCheck, describeSweep } from "./wording.ts";

/** The scenario's name and description. */
interface About {
  readonly name: string;
  readonly description?: string | undefined;
}

/** A run, and the command that makes it again. */
type Replayable<Run extends NamedRun> = Run & { readonly replay: string };

interface Replays {
  readonly misses?: readonly Replayable<NamedRun>[];
  readonly failures: readonly Replayable<FailedRun>[];
}

const MOST_RUNS_SHOWN = 50;

function replays(title: string, total: number, runs: readonly Replayable<NamedRun & Partial<FailedRun>>[]): Part {
  const shown = total > MOST_RUNS_SHOWN ? ` (the first ${MOST_RUNS_SHOWN} of ${formatNumber(total)})` : "";
  const rows = runs
    .slice(0, MOST_RUNS_SHOWN)
    .map(({ run, replay, error }) => [run, html`<code>${replay}</code>`, ...(error === undefined ? [] : [error])]);
  return section(`${title}${shown}`, ["Run", "To replay it", "Error"].slice(0, rows[0]?.length), rows, "wide");
}

export function checkPage({ name, description }: About, result: CheckResult & Replays): string {
  const main = html`<div>${plotInPage(curvePlot(result))}${parameters(result.params)}</div>
    ${section("By deadline", ["Deadline", "Probability", "Interval"], curveRows(result))}
    ${replays("Runs that threw", result.threw, result.failures)}
    ${replays("Runs that missed", result.missed, result.misses)}`;
  return page({ title: name, lines: [description, ...describeCheck(result)], main });
}

export function sweepPage({ name, description }: About, result: SweepResult & Replays): string {
  const measures = measuresOf(result).filter(({ constant }) => !constant);
  const head = [...Object.keys(result.rows[0]?.params ?? {}), "Runs", "Threw", ...measures.map(({ title }) => title)];
  const rows = result.rows.map((row) => [
    ...Object.values(row.params).map(formatParam),
    formatNumber(row.runs),
    formatNumber(row.threw),
    ...measures.map((measure) => {
      const [mean, interval, runs] = formatMeasure(measure, row);
      return html`${mean} <small>${interval}</small> <small>${runs}</small>`;
    }),
  ]);
  const main = html`${sweepPlots(result).map(plotInPage)}
    ${section("Combinations", head, rows, "wide")}
    ${replays("Runs that threw", result.threw, result.failures)}
    ${section("The same in every run", ["Measure", "Value"], constantRows(result))}
    ${parameters(result.params)}`;
  return page({ title: name, lines: [description, ...describeSweep(result)], main });
}
