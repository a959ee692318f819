// Where a straight course meets the terrain. That is known in closed form, as soon as the course is set.
import type { Point } from "#knowledge";
import type { Terrain } from "../terrain/terrain.ts";
import type { Course, Stop } from "./course.ts";

/** The least and the most that a disc's centre can have along an axis, if walls stand across it. */
function limitsOf({ bounds, arena }: Terrain, axis: number, radius: number): [number, number] | undefined {
  if (bounds === undefined) return undefined;
  if (axis === 0) return [bounds.left + radius, bounds.right - radius];
  if (axis === 1) return [bounds.bottom + radius, bounds.top - radius];
  return arena?.length === 3 ? [0, arena[2]] : undefined;
}

/** Takes back what rounding has carried past a wall. */
export function withinWalls(terrain: Terrain, position: Point): Point {
  if (terrain.encloses(position, 0)) return position;
  return position.map((value, axis) => {
    const [least, most] = limitsOf(terrain, axis, 0) ?? [value, value];
    return Math.min(Math.max(value, least), most);
  }) as readonly number[] as Point;
}

function stopAtWall(terrain: Terrain, course: Course, radius: number): Stop | undefined {
  const { origin, velocity, since } = course;
  let [time, across, limit] = [Infinity, 0, 0];
  for (let axis = 0; axis < origin.length; axis++) {
    const speed = velocity[axis] ?? 0;
    const wall = speed === 0 ? undefined : limitsOf(terrain, axis, radius)?.[speed > 0 ? 1 : 0];
    if (wall === undefined) continue;
    const meeting = Math.max(since, since + (1000 * (wall - (origin[axis] as number))) / speed);
    if (meeting < time) [time, across, limit] = [meeting, axis, wall];
  }
  if (time === Infinity) return undefined;
  // A disc is placed by the distance, since at a high speed a time is too coarse to say where it touches.
  const seconds = Math.max(0, (limit - (origin[across] as number)) / (velocity[across] as number));
  const reached = radius === 0 ? course.positionAt(time) : after(course, seconds);
  return {
    time,
    position: withinWalls(terrain, reached.with(across, limit) as readonly number[] as Point),
    blocked: true,
  };
}

function after({ origin, velocity }: Course, seconds: number): Point {
  return origin.map((value, axis) => value + (velocity[axis] ?? 0) * seconds) as readonly number[] as Point;
}

/** The first wall or obstacle on a straight course, or else its `arrival`, if it has one. */
export function stopOf(terrain: Terrain, course: Course, radius: number, arrival?: Stop): Stop | undefined {
  if (course.still) return arrival;
  const stop = arrival && terrain.encloses(arrival.position, radius) ? arrival : stopAtWall(terrain, course, radius);
  const { origin, velocity, speed, since } = course;
  if (terrain.edges.empty || speed === 0) return stop;
  const [x, y] = origin;
  const [dx, dy] = [velocity[0] / speed, velocity[1] / speed];
  const reach = stop === undefined ? Infinity : (stop.position[0] - x) * dx + (stop.position[1] - y) * dy;
  const { tolerance } = terrain;
  const seconds = terrain.firstHit({ x, y, dx, dy, reach, radius: terrain.clearanceFor(radius), tolerance }) / speed;
  return seconds === Infinity
    ? stop
    : { time: since + 1000 * seconds, position: after(course, seconds), blocked: true };
}
