import { actuator, distance, fromTuple, type Point, sensor } from "scel";
import { type Body, type Simulation, scenario } from "scel/sim";
import { MARGIN, PERIOD, steering } from "./steering.ts";

const RADIUS = 0.12;
const [WIDTH, HEIGHT] = [22, 12];
const GAP: Point = [11, 8];
const START = { position: [4, 4] as Point, radius: 3 };
/** So many fit in the start. */
const MOST_ROBOTS = 300;
const ROOST = { position: [18, 4] as Point, radius: 3 };
/** Each is in range of the next, and the first of the middle of the flock. */
const BEACONS: Point[] = [[7, 6.5], GAP, [15, 6.5]];

const wall = (bottom: number, top: number): { polygon: Point[] } => ({
  polygon: [
    [GAP[0] - 0.2, bottom],
    [GAP[0] + 0.2, bottom],
    [GAP[0] + 0.2, top],
    [GAP[0] - 0.2, top],
  ],
});

/** The robot moves in any direction, and a compass keeps its ring of 16 rays fixed to the world's axes. */
function addRobot(sim: Simulation, id: string): Body {
  const body = sim.body({ position: sim.freeSpot(RADIUS, START), radius: RADIUS });
  const rays = (): number[] => Array.from({ length: 16 }, (_, i) => body.ray((Math.PI * i) / 8 - body.heading, MARGIN));
  sim.component({
    id,
    body,
    attributes: { role: "robot", proximity: fromTuple(["proximity", Array]) },
    sensors: [sensor(() => ["proximity", rays()], { every: PERIOD / 2 })],
    actuators: [actuator(["move", Number, Number], ([, x, y]) => body.setVelocity([x, y]))],
    agents: [steering],
  });
  return body;
}

/** The length of the mean heading: 1 if all head the same way, and near 0 if they head anywhere. */
function alignment(flock: readonly Body[]): number {
  const mean = (part: (angle: number) => number): number =>
    flock.reduce((sum, { heading }) => sum + part(heading), 0) / flock.length;
  return distance([0, 0], [mean(Math.cos), mean(Math.sin)]);
}

export default scenario({
  description: "A field leads a flock through a gap in a wall to its roost, over a radio that loses messages.",
  params: { robots: 40, gap: 1.5, range: 4.5, loss: 0.3, rangeNoise: 0.05 },
  until: 90_000,
  shuffle: true,
  sample: 500,
  world({ gap, range, loss, rangeNoise }) {
    if (!(gap > 0 && gap <= 6)) throw new RangeError(`parameter "gap" must be above 0 and at most 6, not ${gap}`);
    return {
      arena: [WIDTH, HEIGHT],
      obstacles: [wall(0, GAP[1] - gap / 2), wall(GAP[1] + gap / 2, HEIGHT)],
      range,
      radio: { lineOfSight: true, loss, rangeNoise },
    };
  },
  setup(sim, { robots }) {
    if (!(Number.isInteger(robots) && robots > 0 && robots <= MOST_ROBOTS))
      throw new RangeError(`parameter "robots" must be a whole number from 1 to ${MOST_ROBOTS}, not ${robots}`);
    const flock = Array.from({ length: robots }, (_, i) => addRobot(sim, `r${i + 1}`));
    sim.component({ id: "roost", attributes: { role: "roost", position: ROOST.position }, agents: [steering] });
    for (const [i, position] of BEACONS.entries())
      sim.component({ id: `b${i + 1}`, attributes: { role: "beacon", position }, agents: [steering] });

    const share = (holds: (position: Point) => boolean) => (): number =>
      flock.filter((body) => holds(body.position)).length / flock.length;
    return {
      through: share(([x]) => x > GAP[0]),
      home: share((position) => distance(position, ROOST.position) <= ROOST.radius),
      alignment: () => alignment(flock),
      sent: () => sim.traffic.sent,
      heard: () => sim.traffic.delivered,
      lost: () => sim.traffic.dropped,
    };
  },
  goals: { allThrough: ({ through }) => through === 1 },
  view: () => ({ colorBy: "role", unit: "m", zones: [{ ...ROOST, label: "roost", group: "roost" }] }),
});
