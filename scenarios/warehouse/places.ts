import { distance, type Point } from "scel";
import type { Simulation } from "scel/sim";

/**
 * Random places with room round them, among which a disc can drive. A map may have closed pockets, so this sorts the
 * places that it draws into regions, and takes the first region that has enough of them.
 */
export function joinedPlaces(sim: Simulation, count: number, radius: number): Point[] {
  const regions: [Point, ...Point[]][] = [];
  for (let draws = 0; draws < 200 * count; draws++) {
    const place = sim.freeSpot(1.5 * radius);
    if (regions.flat().some((other) => distance(other, place) < 3 * radius)) continue;
    const region = regions.find(([first]) => sim.route(first, place, radius) !== undefined);
    if (region === undefined) regions.push([place]);
    else if (region.push(place) >= count) return region;
  }
  throw new RangeError(
    `the map has no room for ${count} stations and vehicles of radius ${radius}; lower their number or the radius`,
  );
}
