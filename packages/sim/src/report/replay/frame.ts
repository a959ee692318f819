import {
  drawFigures,
  drawLinks,
  drawShadings,
  drawZoneLabels,
  drawZones,
  type Figure,
  keysOf,
  Projection,
  type Sheet,
  SvgPen,
  SWATCH_HEIGHT,
} from "#drawing";
import { Html, html } from "../html.ts";
import type { Actor, Pose, Replay } from "./replay.ts";
import { PAGE_THEME } from "./theme.ts";

/** The parts of the map that change, each for the element that has its name as `data-part`. */
export type Parts = Readonly<Record<"layers" | "tracks" | "links" | "figures" | "keys", Html>>;

/** What a drawing makes, as SVG. */
export function sketch({ projection }: Replay, draw: (sheet: Sheet) => void): Html {
  const pen = new SvgPen();
  draw({ pen, projection: Object.assign(new Projection(), projection), theme: PAGE_THEME });
  return new Html(pen.markup);
}

function poseAt({ since, poses }: Actor, frame: number): Pose | undefined {
  let index = frame - since;
  while (poses[index] === 0) index--;
  return poses[index] || undefined;
}

/** A track breaks where its component was absent, and where a straight line would cross an obstacle. */
function drawTrack({ pen, projection }: Sheet, { tail, colors }: Replay, actor: Actor, frame: number): void {
  const first = Math.max(frame - tail, actor.since);
  const poses = [poseAt(actor, first), ...actor.poses.slice(first - actor.since + 1, frame - actor.since + 1)];
  const now = poseAt(actor, frame);
  if (now === undefined) return;
  const stretches: number[][] = [[]];
  for (const pose of poses) {
    if (pose === 0) continue;
    if (!pose || pose[5] === 1) stretches.push([]);
    if (pose) stretches.at(-1)?.push(projection.screenX(pose[0]), projection.screenY(pose[1]));
  }
  const style = { role: "track", stroke: colors[now[4]], strokeOpacity: 0.38, width: 0.9 };
  for (const stretch of stretches) if (stretch.length > 2) pen.polyline(stretch, style);
}

function legendOf(replay: Replay, frame: number, links: readonly number[] | null): Html {
  const keys = keysOf(replay.kinds, replay.frames[frame]?.shadings ?? []).map(({ before, after, width, draw }) => {
    const swatch = sketch(replay, ({ pen, theme }) => draw(pen, theme));
    return html`<span>${before}<svg width="${width}" height="${SWATCH_HEIGHT}" aria-hidden="true">${swatch}</svg>${after}</span>`;
  });
  return html`${keys}${links === null && html`<span>too many links to draw</span>`}`;
}

/** One frame. The report holds the last, and its script draws the others with this same code. */
export function drawFrame(replay: Replay, frame: number, shown: Readonly<Record<"links" | "tracks", boolean>>): Parts {
  const { actors, frames, colors, zones, bounds, dot } = replay;
  const figures = actors.map((actor): (Figure & { readonly color: number }) | undefined => {
    const [{ id, kind, radius }, pose] = [actor, poseAt(actor, frame)];
    return pose && { id, kind, radius, x: pose[0], y: pose[1], heading: pose[2], form: pose[3], color: pose[4] };
  });
  const { links = [] } = frames.findLast((each, i) => i <= frame && each.links !== undefined) ?? {};
  const pairs = (links ?? []).flatMap((number, i) => {
    const [a, b] = [figures[number], figures[links?.[i + 1] ?? -1]];
    return i % 2 === 0 && a && b ? [[a, b] as const] : [];
  });
  return {
    layers: sketch(replay, (sheet) => drawShadings(sheet, frames[frame]?.shadings ?? [], bounds)),
    tracks: sketch(replay, (sheet) => {
      for (const actor of shown.tracks ? actors : [])
        if (actor.id !== undefined) drawTrack(sheet, replay, actor, frame);
    }),
    links: sketch(replay, (sheet) => drawLinks(sheet, shown.links ? pairs : [])),
    figures: sketch(replay, (sheet) => {
      const present = figures.filter((figure) => figure !== undefined);
      drawZones(sheet, zones);
      drawFigures(sheet, present, ({ color }) => colors[color] ?? sheet.theme.text, dot);
      drawZoneLabels(sheet, zones);
    }),
    keys: legendOf(replay, frame, shown.links ? links : []),
  };
}
