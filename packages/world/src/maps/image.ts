import type { GridMap } from "./grid-map.ts";
import { MapError } from "./map-spec.ts";

/** The shade of white, and the alpha of an opaque pixel. */
export const FULL = 255;

/** A picture in grey, row by row from the top. */
export interface Image {
  readonly width: number;
  readonly height: number;
  readonly shades: Uint8Array;
  /** Undefined if every pixel is opaque. */
  readonly alphas: Uint8Array | undefined;
}

/** How bright a colour looks, by the weights of Rec. 601. A grey keeps its value. */
export function shadeOf(red: number, green: number, blue: number): number {
  return Math.round((299 * red + 587 * green + 114 * blue) / 1000);
}

export const damaged = (name: string, cause: string): MapError =>
  new MapError(`the image ${name} is damaged: ${cause}; copy or save it again`);

/** Makes a cell of each pixel. The image's lowest row comes first, so that y points up. */
export function toGridMap(
  { width, height, shades, alphas }: Image,
  { cell, origin }: Pick<GridMap, "cell" | "origin">,
  classify: (shade: number, alpha: number) => number,
): GridMap {
  const cells = new Uint8Array(width * height);
  for (let row = 0, to = 0; row < height; row++) {
    const start = (height - 1 - row) * width;
    for (let from = start; from < start + width; from++)
      cells[to++] = classify(shades[from] ?? 0, alphas?.[from] ?? FULL);
  }
  return { columns: width, rows: height, cell, origin, cells };
}
