import { type Point, toPoint } from "#knowledge";
import { frozen, show } from "../geometry/checks.ts";

/** The far corner of a box whose near corner is the origin. */
export type Arena = Point | { readonly width: number; readonly height: number };

/** Checks a user's arena at the border. */
export function toArena(input: Arena): Point {
  const size = toPoint(
    typeof input === "object" && input !== null && "width" in input ? [input.width, input.height] : input,
  );
  if (size?.every((side) => side > 0)) return frozen(size);
  throw new RangeError(`arena must be [width, height] with finite sides above 0, not ${show(input)}`);
}
