import { formatNumber, formatTime } from "#sim";
import type { Mean } from "../statistics/mean.ts";
import type { SweepResult } from "../sweep.ts";
import type { SweepRow } from "../sweep-row.ts";
import { formatEstimate, formatInterval, formatRuns } from "./wording.ts";

/** One quantity that a sweep has measured, to show for each row. */
export interface Measure {
  readonly title: string;
  readonly format: (value: number) => string;
  readonly of: (row: SweepRow) => Mean;
  /** Whether it has one value in every run, which then needs no plot or table. */
  readonly constant: boolean;
}

const NOTHING: Mean = { mean: null, interval: null, runs: 0 };

/** Each goal's probability and time, then each metric. Those that no run gave a number for are left out. */
export function measuresOf({ rows }: SweepResult): Measure[] {
  const goals = Object.keys(rows[0]?.goals ?? {}).flatMap((name): Omit<Measure, "constant">[] => [
    {
      title: `Probability that "${name}" is met`,
      format: formatNumber,
      of: ({ goals, runs, threw }) => ({
        mean: goals[name]?.probability ?? null,
        interval: goals[name]?.interval ?? null,
        runs: runs - threw,
      }),
    },
    {
      title: `Mean time to "${name}", where it is met`,
      format: formatTime,
      of: (row) => row.goals[name]?.time ?? NOTHING,
    },
  ]);
  const metrics = [...new Set(rows.flatMap((row) => Object.keys(row.metrics)))].map((name) => ({
    title: `Mean of "${name}" at the end`,
    format: formatNumber,
    of: (row: SweepRow) => (Object.hasOwn(row.metrics, name) && row.metrics[name]) || NOTHING,
  }));
  return [...goals, ...metrics].flatMap((measure) => {
    const values = new Set(rows.map(measure.of).flatMap(({ mean, interval }) => [mean, ...(interval ?? [])]));
    const measured = rows.some((row) => measure.of(row).mean !== null);
    return measured ? [{ ...measure, constant: values.size === 1 }] : [];
  });
}

/** A row's mean, its interval, and the number of runs behind it if those are not all. */
export function formatMeasure({ of, format }: Measure, row: SweepRow): [mean: string, interval: string, runs: string] {
  const { mean, interval, runs } = of(row);
  return [
    formatEstimate(mean, format),
    mean === null || interval === null ? "" : formatInterval(interval, format),
    runs === row.runs ? "" : `from ${formatRuns(runs)}`,
  ];
}

/** The title and the value of each measure that is the same in every run. */
export function constantRows(result: SweepResult): string[][] {
  const [row] = result.rows;
  return measuresOf(result).flatMap((measure) =>
    row && measure.constant ? [[measure.title, formatMeasure(measure, row)[0]]] : [],
  );
}
