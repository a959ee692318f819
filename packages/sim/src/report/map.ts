import { formatValue, type Point } from "#knowledge";
import type { View } from "../scenario.ts";
import { formatNumber } from "../summary.ts";
import { type Html, html } from "./html.ts";
import type { Recorder } from "./recorder.ts";

/** The longer side of the map, in the drawing's own units. */
const SIZE = 1000;
const MARGIN = 16;
/** Okabe and Ito's colours, which stay apart for most kinds of colour blindness. */
const COLORS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const OTHER = "#7a8594";

interface Box {
  readonly left: number;
  readonly bottom: number;
  readonly width: number;
  readonly height: number;
}

function boxAround(points: readonly Point[]): Box {
  const extent = (axis: 0 | 1): [number, number] => [
    points.reduce((least, point) => Math.min(least, point[axis]), Infinity),
    points.reduce((most, point) => Math.max(most, point[axis]), -Infinity),
  ];
  const [[left, right], [bottom, top]] = [extent(0), extent(1)];
  const least = Math.max(right - left, top - bottom) / 5 || 1;
  const [width, height] = [Math.max(right - left, least), Math.max(top - bottom, least)];
  return { left: (left + right - width) / 2, bottom: (bottom + top - height) / 2, width, height };
}

/** The arena with its zones, and each component's track and last position. Undefined if nothing has a position. */
export function drawMap(recorder: Recorder, { colorBy, zones = [] }: View): Html | undefined {
  const tracks = recorder.tracks(colorBy);
  if (tracks.length === 0) return undefined;
  const { arena, times, leftOut } = recorder;
  const box = boxAround([
    ...(arena === undefined ? [] : [[0, 0] as const, arena]),
    ...tracks.flatMap((track) => track.points.filter((point) => point !== undefined)),
    ...zones.flatMap(({ position: [x, y], radius }): Point[] => [
      [x - radius, y - radius],
      [x + radius, y + radius],
    ]),
  ]);
  const scale = SIZE / Math.max(box.width, box.height);
  const project = ([x, y]: Point): [number, number] => [
    Math.round((x - box.left) * scale),
    Math.round((box.bottom + box.height - y) * scale),
  ];
  const groups = [...new Set(tracks.flatMap((track) => track.group ?? []))].sort();
  const colorOf = (group: string | undefined): string =>
    colorBy === undefined ? (COLORS[0] ?? OTHER) : (COLORS[group === undefined ? -1 : groups.indexOf(group)] ?? OTHER);

  const discs = zones.map(({ position, radius, label, group }) => {
    const [x, y] = project(position);
    const color = group === undefined ? OTHER : colorOf(formatValue(group));
    return html`<g color="${color}"><circle class="zone" cx="${x}" cy="${y}" r="${radius * scale}"/>
      <text x="${x}" y="${y - radius * scale - 12}">${label}</text></g>`;
  });
  const paths = tracks.map(({ id, points, group }) => {
    const frames = Array.from(times, (_, frame) => points[frame]).map((point) => point && project(point).join(","));
    const [x, y] = (frames.findLast((frame) => frame !== undefined) ?? "").split(",");
    const color = colorOf(group);
    const line = html`<polyline color="${color}" points="${frames.filter((frame) => frame !== undefined).join(" ")}"/>`;
    const absent = frames.flatMap((frame, i) => (frame === undefined ? [i] : [])).join(" ");
    const dot = html`<circle class="dot" color="${color}" cx="${x}" cy="${y}" r="7" data-absent="${absent}"><title>${id}</title></circle>`;
    return { line, dot };
  });
  const legend = groups
    .slice(0, COLORS.length)
    .map((group) => html`<span><i style="background:${colorOf(group)}"></i>${colorBy} ${group}</span>`);
  const [width, height] = [box.width * scale, box.height * scale];
  return html`<figure class="map">
    <svg viewBox="${-MARGIN} ${-MARGIN} ${width + 2 * MARGIN} ${height + 2 * MARGIN}" role="img" aria-label="The arena, with each component's track">
      <rect class="arena" width="${width}" height="${height}"/>${paths.map((path) => path.line)}${discs}${paths.map((path) => path.dot)}
    </svg>
    <div class="player" hidden>
      <button type="button">Play</button>
      <input type="range" aria-label="Time" max="${times.length - 1}" value="${times.length - 1}" data-times="${times.join(" ")}">
      <output></output>
    </div>
    <figcaption>${legend}<span>${formatNumber(box.width)} × ${formatNumber(box.height)}</span>
      ${leftOut.size > 0 && html`<span>${formatNumber(leftOut.size)} more components are not drawn</span>`}</figcaption>
  </figure>`;
}
