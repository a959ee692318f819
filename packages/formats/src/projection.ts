import type { Point } from "#knowledge";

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
function projection([lon0, lat0]: [number, number], radius: number): (point: Point) => Point {
  return ([lon, lat, ...height]) => {
    const [across, up] = [lon * RADIANS - lon0, lat * RADIANS];
    const east = Math.cos(up) * Math.sin(across);
    const north = Math.cos(lat0) * Math.sin(up) - Math.sin(lat0) * Math.cos(up) * Math.cos(across);
    const near = Math.sin(lat0) * Math.sin(up) + Math.cos(lat0) * Math.cos(up) * Math.cos(across);
    const [angle, bearing] = [Math.atan2(Math.sqrt(east * east + north * north), near), Math.atan2(east, north)];
    return [radius * angle * Math.sin(bearing), radius * angle * Math.cos(bearing), ...height];
  };
}

export const isOnEarth = ([lon, lat]: Point): boolean => Math.abs(lon) <= 360 && Math.abs(lat) <= 90;

/** Gives the way to turn a longitude and a latitude into distances east and north of these points' centre. */
export function flatMapAround(points: readonly Point[], unit: "m" | "km"): (point: Point) => Point {
  return projection(centreOf(points), EARTH_RADIUS[unit]);
}
