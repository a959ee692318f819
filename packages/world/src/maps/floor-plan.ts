import { CELL, type GridMap } from "./grid-map.ts";
import { FULL, type Image, toGridMap } from "./image.ts";

/** A pixel is a wall if it is nearer to black than to white, as it looks on white paper. */
export function floorPlan(image: Image, scale: number): GridMap {
  return toGridMap(image, { cell: scale, origin: [0, 0] }, (shade, alpha) =>
    2 * (FULL - shade) * alpha > FULL * FULL ? CELL.occupied : CELL.free,
  );
}
