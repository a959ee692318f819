import { quote } from "#base";
import type { Point } from "#knowledge";
import { type Draft, positionOf } from "../draft.ts";
import { TopologyError } from "../topology.ts";
import type { Reading } from "./options.ts";

const EARTH_RADIUS = { m: 6_371_008.8, km: 6371.0088 };
const RADIANS = Math.PI / 180;

/**
 * The longitude and latitude of the points' mean direction, in radians. Unlike a mean of degrees, it ignores the date
 * line.
 */
function centreOf(points: readonly Point[]): [number, number] {
  let [x, y, z] = [0, 0, 0];
  for (const [lon, lat] of points) {
    x += Math.cos(lat * RADIANS) * Math.cos(lon * RADIANS);
    y += Math.cos(lat * RADIANS) * Math.sin(lon * RADIANS);
    z += Math.sin(lat * RADIANS);
  }
  return [Math.atan2(y, x), Math.atan2(z, Math.sqrt(x * x + y * y))];
}

/** The azimuthal equidistant projection: distances and bearings from the centre are true. */
function projection([lon0, lat0]: [number, number], radius: number): (point: Point) => number[] {
  return ([lon, lat, ...height]) => {
    const [across, up] = [lon * RADIANS - lon0, lat * RADIANS];
    const east = Math.cos(up) * Math.sin(across);
    const north = Math.cos(lat0) * Math.sin(up) - Math.sin(lat0) * Math.cos(up) * Math.cos(across);
    const near = Math.sin(lat0) * Math.sin(up) + Math.cos(lat0) * Math.cos(up) * Math.cos(across);
    const [angle, bearing] = [Math.atan2(Math.sqrt(east * east + north * north), near), Math.atan2(east, north)];
    return [radius * angle * Math.sin(bearing), radius * angle * Math.cos(bearing), ...height];
  };
}

/** Turns longitudes and latitudes into a flat map, if the user asks for one, and makes sure that a range has a unit. */
export function project(draft: Draft, { geo, hasRange, canBeWireless }: Reading): void {
  const { name, nodes, notes } = draft;
  if (geo === undefined && draft.geographic && (draft.wireless ? canBeWireless : hasRange))
    throw new TopologyError(
      `${name} has longitudes and latitudes, so a range needs a unit; pass --geo m, --geo km or --geo degrees`,
    );
  if (geo === undefined || geo === "degrees") {
    if (draft.geographic) notes.push("positions are degrees of longitude and latitude; --geo km makes them a map");
    return;
  }
  const points = nodes.map(positionOf);
  const stray = nodes[points.findIndex((point) => point && (Math.abs(point[0]) > 360 || Math.abs(point[1]) > 90))];
  if (stray !== undefined)
    throw new TopologyError(
      `${name}: the position of ${quote(stray.id)} is no longitude and latitude; leave out --geo`,
    );
  const flatten = projection(centreOf(points.filter((point) => point !== undefined)), EARTH_RADIUS[geo]);
  for (const [i, { id, attributes }] of nodes.entries()) {
    const point = points[i];
    if (point === undefined) continue;
    const position = Object.freeze(flatten(point));
    nodes[i] = Object.freeze({ id, attributes: Object.freeze({ ...attributes, position }) });
  }
  notes.push(`positions are ${geo} east and north of the nodes' centre`);
}
