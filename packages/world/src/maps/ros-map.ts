import { CELL, type GridMap } from "./grid-map.ts";
import { FULL, type Image, toGridMap } from "./image.ts";
import type { RosDescription } from "./ros-description.ts";

/** In the mode raw, a pixel's value is a percentage, and a greater one means unknown. */
const MOST_RAW = 100;

/** The mode scale keeps the values between the thresholds, but they are not free, and so count as unknown here too. */
function cellOf(shade: number, { mode, negate, occupiedThreshold, freeThreshold }: RosDescription): number {
  if (mode === "raw" && shade > MOST_RAW) return CELL.unknown;
  const occupancy = mode === "raw" ? shade / MOST_RAW : (negate ? shade : FULL - shade) / FULL;
  if (occupancy <= freeThreshold) return CELL.free;
  return occupancy >= occupiedThreshold ? CELL.occupied : CELL.unknown;
}

/** Reads an image as the map server of ROS 2 does. */
export function rosMap(image: Image, description: RosDescription): GridMap {
  const { resolution, origin, mode } = description;
  const cells = Uint8Array.from({ length: FULL + 1 }, (_, shade) => cellOf(shade, description));
  return toGridMap(image, { cell: resolution, origin }, (shade, alpha) =>
    alpha < FULL && mode !== "raw" ? CELL.unknown : (cells[shade] ?? CELL.unknown),
  );
}
