import { shownRadius } from "./discs.ts";
import type { Batch } from "./figure.ts";
import type { Sheet } from "./sheet.ts";

/** A diamond, a square and two triangles, so that kinds stay apart in grey too. None is round, as robots are. */
const MARKERS = [
  [0, -1.25, 1.25, 0, 0, 1.25, -1.25, 0],
  [-0.9, -0.9, 0.9, -0.9, 0.9, 0.9, -0.9, 0.9],
  [0, -1.3, 1.2, 0.85, -1.2, 0.85],
  [0, 1.3, 1.2, -0.85, -1.2, -0.85],
];
/** In pixels. An item that is larger than its marker also shows its own rim. */
const LARGEST_MARKER = 4;
const LEAST_MARKER = 3.2;
/** A marker on a carrier that is smaller than this would hide it, and so sits on its rim. */
const ROOMY_CARRIER = 6;

function markerOf({ figures }: Batch, x: number, y: number, size: number): number[] {
  const marker = MARKERS[(figures[0]?.kind ?? 0) % MARKERS.length] ?? [];
  return marker.map((offset, i) => (i % 2 === 0 ? x : y) + size * offset);
}

/** Items of one kind on the ground, each as a marker. */
export function drawItems({ pen, projection, theme }: Sheet, batch: Batch, dot: number): void {
  const rims: number[] = [];
  const markers = batch.figures.map((figure) => {
    const [x, y, radius] = [
      projection.screenX(figure.x),
      projection.screenY(figure.y),
      figure.radius * projection.scale,
    ];
    if (radius > 1.5 * LARGEST_MARKER) rims.push(x, y, radius);
    return markerOf(batch, x, y, Math.min(Math.max(radius, Math.min(0.75 * dot, LEAST_MARKER)), LARGEST_MARKER));
  });
  pen.circles(rims, { role: "rim", fill: batch.color, fillOpacity: 0.2, stroke: batch.color });
  pen.polygons(markers, { role: "item", fill: batch.color, stroke: dot >= 3 ? theme.floor : undefined, width: 0.6 });
}

/** Items of one kind on their carriers. */
export function drawLoads({ pen, projection, theme }: Sheet, batch: Batch, dot: number): void {
  const markers = batch.figures.map((figure) => {
    const carrier = shownRadius(figure.radius, projection.scale, dot);
    const [size, aside] =
      carrier >= ROOMY_CARRIER ? [0.45 * carrier, 0] : [Math.min(0.75 * carrier, 2.7), 0.9 * carrier];
    const [x, y] = [projection.screenX(figure.x) + aside, projection.screenY(figure.y) - aside];
    return markerOf(batch, x, y, Math.min(size, LARGEST_MARKER));
  });
  pen.polygons(markers, { role: "load", fill: batch.color, stroke: theme.floor, width: 0.8 });
}
