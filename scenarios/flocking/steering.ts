// The controller, which robots and beacons run alike. A robot knows neither the map nor its own position.
import { distance, type Point } from "scel";
import { branch, disperse, distanceTo, fieldAgent, followGradient, sense, share } from "scel/field";

/** Milliseconds between rounds. */
export const PERIOD = 200;
/** The distance in metres at which a wall or another robot begins to repel. */
export const MARGIN = 0.3;
/** Metres a second. */
const SPEED = 0.4;
const SPACING = 0.8;
const ZERO: Point = [0, 0];

const plus = (a: Point, b: Point): Point => [a[0] + b[0], a[1] + b[1]];
const times = (factor: number, [x, y]: Point): Point => [factor * x, factor * y];
const atMostOne = (vector: Point): Point => times(1 / Math.max(1, distance(ZERO, vector)), vector);

/** A compromise between the way that the robot would go alone and the way that its neighbours go. */
function agreeOn(way: Point): Point {
  return share(ZERO, (heard) => atMostOne(plus(way, atMostOne(heard.fold(heard.self, plus)))));
}

/** A push away from whatever the rays meet. It needs no radio, so it holds when messages are lost. */
function keepClear(rays: readonly number[]): Point {
  const pushes = rays.map((range, i) => {
    const angle = (2 * Math.PI * i) / rays.length;
    return times(Math.min(0, range / MARGIN - 1), [Math.cos(angle), Math.sin(angle)]);
  });
  return pushes.reduce(plus, ZERO);
}

function velocity(): Point {
  // Messages do not pass walls, so the shortest path of links to the roost leads through the gap.
  const way = followGradient(distanceTo(sense("role") === "roost"));
  // Beacons only relay the distance. Inside the branch, a robot's neighbours are the other robots.
  return branch(
    sense("role") === "robot",
    () => {
      const urges = [agreeOn(way), disperse(SPACING), keepClear(sense<number[]>("proximity"))];
      return times(SPEED, atMostOne(urges.reduce(plus)));
    },
    () => ZERO,
  );
}

export const steering = fieldAgent(velocity, {
  name: "velocity",
  period: PERIOD,
  // A neighbour is forgotten only once five of its messages in a row are lost.
  retention: 5 * PERIOD,
  act: ([x, y], self) => self.attribute("role") === "robot" && self.put(["move", x, y]),
});
