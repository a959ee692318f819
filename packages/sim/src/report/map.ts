import { gzipSync } from "node:zlib";
import { drawFloor, drawObstacles, drawScaleBar, extentOf, type Ground, type Place, shownRadius } from "#drawing";
import { placeOf } from "../looks/ground.ts";
import { formatNumber } from "../summary.ts";
import type { View } from "../view.ts";
import { type Html, html } from "./html.ts";
import { type Layout, layOut } from "./layout.ts";
import { type Recorder, radiusOf } from "./recorder.ts";
import { drawFrame, sketch } from "./replay/frame.ts";
import { CROWD, type Replay } from "./replay/replay.ts";
import { replayOf } from "./replay-of.ts";

/** With more links than this for each component, they are a blot, and are drawn only when asked for. */
const CLUTTER = 10;
/** Up to this many links never make a blot. */
const FEW_LINKS = 200;

export interface MapFigure {
  readonly markup: Html;
  /** Whether it takes the page's whole width. */
  readonly wide: boolean;
}

/** The places that the picture must hold. */
function placesIn({ tracks, frames }: Recorder, ground: Ground, { zones = [] }: View): Place[] {
  const shadings = frames.flatMap((frame) => frame.shadings);
  return [
    ...tracks.flatMap((track) =>
      track.sightings.flatMap((each) => (each ? [{ ...placeOf(each.position), radius: radiusOf(track) }] : [])),
    ),
    ...zones.map(({ position, radius }) => ({ ...placeOf(position), radius })),
    ...extentOf(ground, shadings),
  ];
}

function notesOn(
  { tracks, leftOut, ground }: Recorder,
  { floor }: Layout,
  replay: Replay,
  unit: string | undefined,
): string[] {
  const { scale } = replay.projection;
  const size = `${formatNumber(floor.right - floor.left)} × ${formatNumber(floor.top - floor.bottom)}`;
  const shifted = ground?.bounds !== undefined && (floor.left !== 0 || floor.bottom !== 0);
  const corner = shifted ? ` from (${formatNumber(floor.left)}, ${formatNumber(floor.bottom)})` : "";
  const enlarged = tracks
    .filter(({ id }) => id !== undefined)
    .map(radiusOf)
    .some((radius) => radius > 0 && shownRadius(radius, scale, replay.dot) > 1.2 * radius * scale);
  const missing = { components: leftOut.components.size, bodies: leftOut.bodies, layers: leftOut.layers };
  return [
    `${size}${unit ? ` ${unit}` : ""}${corner}`,
    ...(enlarged ? ["small discs are enlarged"] : []),
    ...Object.entries(missing).flatMap(([what, count]) =>
      count > 0 ? [`${what} not drawn: ${formatNumber(count)}`] : [],
    ),
  ];
}

const toggle = (name: string, label: string, checked: boolean): Html =>
  html`<label><input type="checkbox" name="${name}"${checked && " checked"}>${label}</label>`;

/** The world in its last frame, with what the script needs to replay it. Undefined if nothing has a place. */
export function drawMap(recorder: Recorder, view: View): MapFigure | undefined {
  const { ground, frames, tracks } = recorder;
  const empty = tracks.length === 0 && frames.every(({ shadings }) => shadings.length === 0);
  const layout = empty || ground === undefined ? undefined : layOut(ground, placesIn(recorder, ground, view));
  if (ground === undefined || layout === undefined) return undefined;
  const [replay, legend] = replayOf(recorder, view, layout);
  const components = replay.actors.filter(({ id }) => id !== undefined);
  const moving = components.some(({ poses: [first, ...later] }) =>
    later.some((pose) => first && pose && (pose[0] !== first[0] || pose[1] !== first[1])),
  );
  const lastLinks = (frames.at(-1)?.links?.length ?? 0) / 2;
  const cluttered = lastLinks > Math.max(FEW_LINKS, CLUTTER * components.length);
  const shown = { links: !cluttered, tracks: moving && components.length <= CROWD };
  const parts = drawFrame(replay, frames.length - 1, shown);
  const { width, height } = layout.projection;
  const floor = sketch(replay, (sheet) => drawFloor(sheet, layout.floor, ground.bounds !== undefined));
  const obstacles = sketch(replay, (sheet) => {
    drawObstacles(sheet, ground);
    drawScaleBar(sheet, sheet.projection.screenX(layout.box.left), height - 12, view.unit);
  });
  const markup = html`<figure class="map${layout.wide && " wide"}">
    <svg viewBox="0 0 ${width} ${height}" role="img" aria-label="A map of the run">
      ${floor}<g data-part="layers">${parts.layers}</g>${obstacles}<g data-part="tracks">${parts.tracks}</g>
      <g data-part="links">${parts.links}</g><g data-part="figures">${parts.figures}</g>
    </svg>
    <figcaption>${legend}<span data-part="keys">${parts.keys}</span>
      <span class="notes">${notesOn(recorder, layout, replay, view.unit).join(" · ")}</span></figcaption>
    <div class="player" hidden data-replay="${gzipSync(JSON.stringify(replay)).toString("base64")}">
      <button type="button">Play</button>
      <input type="range" aria-label="Time" max="${frames.length - 1}" value="${frames.length - 1}">
      <output></output>
      ${frames.some(({ links }) => links?.length !== 0) && toggle("links", "Links", shown.links)}
      ${moving && components.length <= CROWD && toggle("tracks", "Tracks", shown.tracks)}
    </div>
  </figure>`;
  return { markup, wide: layout.wide };
}
