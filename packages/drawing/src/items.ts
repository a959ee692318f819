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

/** Items of one kind, each as a marker. One that is carried has a rim that sets it off from its carrier. */
export function drawItems({ pen, projection, theme }: Sheet, { color, figures }: Batch, dot: number): void {
  const { kind = 0, form } = figures[0] ?? {};
  const marker = MARKERS[kind % MARKERS.length] ?? [];
  const rims: number[] = [];
  const markers = figures.map((figure) => {
    const [x, y] = [projection.screenX(figure.x), projection.screenY(figure.y)];
    const radius = form === "load" ? 0 : figure.radius * projection.scale;
    const size = Math.min(Math.max(radius, Math.min(0.85 * dot, LEAST_MARKER)), LARGEST_MARKER);
    if (radius > 1.5 * LARGEST_MARKER) rims.push(x, y, radius);
    return marker.map((offset, i) => (i % 2 === 0 ? x : y) + size * offset);
  });
  pen.circles(rims, { role: "rim", fill: color, fillOpacity: 0.2, stroke: color });
  pen.polygons(markers, { role: form ?? "item", fill: color, stroke: theme.floor, width: form === "load" ? 1 : 0.6 });
}
