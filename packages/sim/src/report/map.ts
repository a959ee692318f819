import type { Point } from "#knowledge";
import type { View } from "../scenario.ts";
import { formatNumber } from "../summary.ts";
import { type Html, html } from "./html.ts";
import { OTHER, paletteFor } from "./palette.ts";
import type { Recorder } from "./recorder.ts";

/** The longer side of the map, in the drawing's own units. */
const SIZE = 1000;
const MARGIN = 16;
/** With more tracks than this, their lines would hide each other, so only the dots are drawn, and smaller. */
const CROWD = 200;
const MOST_LINKS = 10_000;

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

/** The links between components that never moved, as the data of one path. */
function outline({ tracks, links }: Recorder, project: (point: Point) => [number, number]): string {
  const still = new Map(tracks.map(({ id, points }) => [id, points[0] === points.at(-1) ? points[0] : undefined]));
  return (links.length > MOST_LINKS ? [] : links)
    .map(([a, b]) => [still.get(a), still.get(b)])
    .map(([from, to]) => (from && to ? `M${project(from)}L${project(to)}` : ""))
    .join("");
}

/** The arena with its zones, and each component's track and last position. Undefined if nothing has a position. */
export function drawMap(recorder: Recorder, { colorBy, zones = [] }: View): Html | undefined {
  const { tracks } = recorder;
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
  const histories = tracks.map(({ attributes }) =>
    Array.from(attributes, (each) =>
      colorBy !== undefined && Object.hasOwn(each ?? {}, colorBy) ? each?.[colorBy] : undefined,
    ),
  );
  const { colorOf, legend } = paletteFor(colorBy, histories);
  const crowded = tracks.length > CROWD;
  const size = crowded
    ? Math.max(2.5, Math.min(7, 0.25 * scale * Math.sqrt((box.width * box.height) / tracks.length)))
    : 7;

  const discs = zones.map(({ position, radius, label, group }) => {
    const [x, y] = project(position);
    const color = group === undefined ? OTHER : colorOf(group);
    return {
      ring: html`<circle class="zone" color="${color}" cx="${x}" cy="${y}" r="${radius * scale}"/>`,
      text: html`<text color="${color}" x="${x}" y="${y - radius * scale - 12}">${label}</text>`,
    };
  });
  const paths = tracks.map(({ id, points }, i) => {
    const frames = Array.from(times, (_, frame) => points[frame]).map((point) => point && project(point).join(","));
    const seen = frames.filter((frame) => frame !== undefined);
    const [x, y] = (seen.at(-1) ?? "").split(",");
    const colors = histories[i]?.map(colorOf) ?? [];
    const changes = colors
      .flatMap((color, frame) => (color === colors[frame - 1] ? [] : [`${frame}:${color}`]))
      .join(" ");
    const line = html`<polyline color="${crowded ? "transparent" : colors.at(-1)}" points="${(new Set(seen).size > 1 ? seen : seen.slice(0, 1)).join(" ")}"/>`;
    const absent = frames.flatMap((frame, n) => (frame === undefined ? [n] : [])).join(" ");
    const dot = html`<circle class="dot" color="${colors.at(-1)}" cx="${x}" cy="${y}" r="${size.toFixed(1)}" data-absent="${absent}" data-colors="${changes}"><title>${id}</title></circle>`;
    return { line, dot };
  });
  const wires = html`<path fill="none" stroke="${OTHER}" stroke-opacity="0.35" d="${outline(recorder, project)}"/>`;
  const [width, height] = [box.width * scale, box.height * scale];
  return html`<figure class="map">
    <svg viewBox="${-MARGIN} ${-MARGIN} ${width + 2 * MARGIN} ${height + 2 * MARGIN}" role="img" aria-label="The arena, with each component's track">
      <rect class="arena" width="${width}" height="${height}"/>${wires}${paths.map((path) => path.line)}${discs.map((disc) => disc.ring)}${paths.map((path) => path.dot)}${discs.map((disc) => disc.text)}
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
