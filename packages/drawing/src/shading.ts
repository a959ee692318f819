import { bordersOf } from "./borders.ts";
import type { Bounds } from "./bounds.ts";
import type { Shape } from "./pen.ts";
import { drawShape, type Sheet } from "./sheet.ts";
import { layerColor } from "./theme.ts";

/** A layer at one moment, as coarse as a picture can afford. */
export interface Shading {
  readonly name: string;
  /** The value that has the deepest shade. */
  readonly ceiling: number;
  readonly origin: readonly [x: number, y: number];
  readonly cell: number;
  readonly columns: number;
  /** A character for each cell, from `encodeLevel`. Row 0 has the least y. */
  readonly levels: string;
}

export const BANDS = 8;
/** Bands lie on top of each other, so each adds this much. */
export const BAND_OPACITY = 0.13;
/** There are more levels than bands, so that a band's edge can be placed between two cells. */
const LEVELS = 64;
const FIRST_CODE = 48;
const STEPS_A_CELL = 10;

/** The scale is that of the square root, since a trail is faint beside the place where all trails meet. */
export function encodeLevel(share: number): string {
  return String.fromCharCode(FIRST_CODE + (share > 0 ? Math.round(LEVELS * Math.sqrt(Math.min(share, 1))) : 0));
}

/** The area whose level is above a threshold, with its edge interpolated between the cells' centres. */
function bandOf({ origin, cell, columns, levels }: Shading, threshold: number, bounds: Bounds | undefined): Shape {
  const [rows, step] = [levels.length / columns, cell / STEPS_A_CELL];
  const levelAt = (index: number): number => levels.charCodeAt(index) - FIRST_CODE;
  const { left = -Infinity, right = Infinity, bottom = -Infinity, top = Infinity } = bounds ?? {};
  const steps = (cells: number, start: number, least: number, most: number): number =>
    Math.round((Math.min(Math.max(start + cells * cell, least), most) - start) / step);
  let path = "";
  for (const border of bordersOf(columns, rows, (index) => levelAt(index) > threshold)) {
    const points = border.map(({ column, row, dx, dy }) => {
      const here = levelAt(row * columns + column);
      const atRim = column + dx < 0 || column + dx >= columns || row + dy < 0 || row + dy >= rows;
      const out = atRim ? 0.5 : (here - threshold) / (here - levelAt((row + dy) * columns + column + dx));
      const x = steps(column + 0.5 + dx * out, origin[0], left, right);
      return `${x} ${steps(row + 0.5 + dy * out, origin[1], bottom, top)}`;
    });
    path += `M${points.join(" ")}z`;
  }
  return { path, origin, step };
}

const traced = new WeakMap<Shading, Shape[]>();

/** Each layer in a colour of its own, as bands that deepen with its value and end at the bounds. */
export function drawShadings(sheet: Sheet, shadings: readonly Shading[], bounds: Bounds | undefined): void {
  for (const [layer, shading] of shadings.entries()) {
    const bands =
      traced.get(shading) ??
      Array.from({ length: BANDS }, (_, band) => bandOf(shading, ((band + 0.5) * LEVELS) / BANDS - 0.5, bounds));
    traced.set(shading, bands);
    const style = { role: "layer", fill: layerColor(sheet.theme, layer), fillOpacity: BAND_OPACITY };
    for (const band of bands) drawShape(sheet, band, style);
  }
}
