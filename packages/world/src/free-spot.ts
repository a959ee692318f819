import { checkOptions, positive, type RandomStream } from "#base";
import type { Point } from "#knowledge";
import { type Box, boxAround } from "./geometry/box.ts";
import { checkPoint, frozen, show } from "./geometry/checks.ts";
import { lengthOf } from "./geometry/vector.ts";

/** A disc on the ground. */
export interface Area {
  readonly position: Point;
  readonly radius: number;
}

const MOST_DRAWS = 200_000;

function toArea(area: Area): Area {
  // A zone of a scenario's view is an area too.
  checkOptions(area, ["position", "radius", "label", "group"], "the area of sim.freeSpot");
  return {
    position: checkPoint(area.position, "the position of an area"),
    radius: positive(area.radius, "the radius of an area"),
  };
}

/** Draws evenly among the places where a disc fits, within the walls or with its centre in an area. */
export function drawFreeSpot(
  bounds: Box | undefined,
  input: Area | undefined,
  radius: number,
  random: RandomStream,
  fits: (point: Point) => boolean,
): Point {
  const area = input === undefined ? undefined : toArea(input);
  const box = area ? boxAround(area.position[0], area.position[1], area.radius) : bounds;
  if (box === undefined)
    throw new TypeError("sim.freeSpot needs an arena or a map, or an area such as { position: [0, 0], radius: 5 }");
  for (let draws = 0; draws < MOST_DRAWS; draws++) {
    const x = box.left + (box.right - box.left) * random.next();
    const y = box.bottom + (box.top - box.bottom) * random.next();
    const inside = area === undefined || lengthOf(x - area.position[0], y - area.position[1]) <= area.radius;
    if (inside && fits([x, y])) return frozen([x, y]);
  }
  const where = area ? `within ${area.radius} of ${show(area.position)}` : "in the world";
  throw new RangeError(`sim.freeSpot found no room for a disc of radius ${radius} ${where}, in ${MOST_DRAWS} draws`);
}
