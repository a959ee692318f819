import type { Sample } from "../sampler.ts";
import { formatNumber, formatTime } from "../summary.ts";
import { type Html, html } from "./html.ts";

const WIDTH = 560;
const HEIGHT = 170;
const PLOT = { left: 56, right: WIDTH - 28, top: 20, bottom: HEIGHT - 24 };

/** Round values that cover an interval in about `count` steps. */
function ticksOver(low: number, high: number, count: number): number[] {
  const rough = (high - low || Math.abs(high) || 1) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10) * power;
  const first = Math.floor(low / step);
  return Array.from({ length: Math.max(2, Math.ceil(high / step) - first + 1) }, (_, i) => (first + i) * step);
}

/** A line through the samples, with no more than the extremes and the last of each column of pixels. */
function lineThrough(points: readonly (readonly [x: number, y: number])[]): string {
  let path = "";
  let column: number[] = [];
  let pen = "M";
  points.forEach(([x, y], i) => {
    if (Number.isFinite(y)) column.push(y);
    const next = points[i + 1];
    if (next !== undefined && Math.round(next[0]) === Math.round(x)) return;
    const extremes = [
      column.reduce((a, b) => Math.min(a, b), Infinity),
      column.reduce((a, b) => Math.max(a, b), -Infinity),
    ];
    for (const each of column.filter(
      (value, at) => at === column.length - 1 || (extremes.includes(value) && column.indexOf(value) === at),
    )) {
      path += `${pen}${x.toFixed(1)},${each.toFixed(1)}`;
      pen = "L";
    }
    if (column.length === 0) pen = "M";
    column = [];
  });
  return path;
}

/** One metric over time, with a mark where each goal was first met. */
export function drawChart(
  name: string,
  samples: readonly Sample[],
  goals: { readonly [name: string]: number | null },
): Html {
  const values = samples.map(({ metrics }) => metrics[name] ?? Number.NaN);
  const finite = values.filter(Number.isFinite);
  const ticks = ticksOver(
    finite.reduce((a, b) => Math.min(a, b), 0),
    finite.reduce((a, b) => Math.max(a, b), 0),
    4,
  );
  const [low = 0, high = 1] = [ticks[0], ticks.at(-1)];
  const end = samples.at(-1)?.time || 1;
  const x = (time: number): number => PLOT.left + ((PLOT.right - PLOT.left) * time) / end;
  const y = (value: number): number => PLOT.bottom - ((PLOT.bottom - PLOT.top) * (value - low)) / (high - low);
  const rows = ticks.map(
    (tick) => html`<path class="grid" d="M${PLOT.left},${y(tick)}H${PLOT.right}"/>
      <text class="value" x="${PLOT.left - 8}" y="${y(tick) + 4}">${formatNumber(tick)}</text>`,
  );
  const columns = ticksOver(0, end, 5)
    .filter((time) => time <= end)
    .map((time) => html`<text x="${x(time)}" y="${HEIGHT - 6}">${formatTime(time)}</text>`);
  const marks = Object.entries(goals).map(
    ([goal, time]) =>
      time !== null &&
      html`<path class="goal" d="M${x(time)},${PLOT.top - 4}V${PLOT.bottom}"/><text x="${x(time)}" y="${PLOT.top - 8}">${goal}</text>`,
  );
  const line = lineThrough(samples.map(({ time }, i) => [x(time), y(values[i] ?? Number.NaN)]));
  return html`<figure class="chart">
    <figcaption>${name} <b>${formatNumber(values.at(-1) ?? Number.NaN)}</b></figcaption>
    <svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${name} over time">
      ${rows}${columns}${marks}<path class="line" d="${line}"/>
      <path class="cursor" d="M${PLOT.left},${PLOT.top}V${PLOT.bottom}" data-span="${PLOT.right - PLOT.left}" visibility="hidden"/>
    </svg>
  </figure>`;
}
