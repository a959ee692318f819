import { type Bounds, boundsOf, type Ground, hasObstacles, type Place } from "#drawing";
import type { Replay } from "./replay/replay.ts";

/** In pixels, about as the page shows the map: in one of its two columns, or across both. */
const COLUMN = { width: 540, height: 640 };
const ACROSS = { width: 1160, height: 620 };
const MARGIN = 8;
/** Room for the scale bar. */
const FOOT = 22;
/** A floor plan that is this much wider than high would be small in one column. */
const WIDE = 1.6;
/** A box around points on a line is still this share as thick as it is long. */
const THINNEST = 1 / 5;

export interface Layout {
  /** What is shown of the world. */
  readonly box: Bounds;
  /** The arena or the map, or else the whole box. */
  readonly floor: Bounds;
  readonly wide: boolean;
  readonly projection: Replay["projection"];
}

function thickened({ left, right, bottom, top }: Bounds): Bounds {
  const least = THINNEST * Math.max(right - left, top - bottom) || 1;
  const [wider, higher] = [Math.max(least - (right - left), 0) / 2, Math.max(least - (top - bottom), 0) / 2];
  return { left: left - wider, right: right + wider, bottom: bottom - higher, top: top + higher };
}

/** Fits these places onto the page. Undefined if there is nothing to fit. */
export function layOut(ground: Ground, places: readonly Place[]): Layout | undefined {
  const around = boundsOf(places);
  if (around === undefined) return undefined;
  const box = ground.bounds === undefined ? thickened(around) : around;
  const [across, up] = [box.right - box.left, box.top - box.bottom];
  const wide = hasObstacles(ground) && across >= WIDE * up;
  const room = wide ? ACROSS : COLUMN;
  const scale = Math.min((room.width - 2 * MARGIN) / across, room.height / up);
  const [x, y] = [box.left + across / 2, box.bottom + up / 2 - FOOT / 2 / scale];
  const projection = { width: room.width, height: Math.ceil(up * scale) + 2 * MARGIN + FOOT, x, y, scale };
  return { box, floor: ground.bounds ?? box, wide, projection };
}
