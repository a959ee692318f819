import { distance, type Point } from "scel";
import { type Body, type Simulation, scenario } from "scel/sim";
import { forager } from "./forager.ts";
import { hardware } from "./hardware.ts";

const RADIUS = 0.085;
const PATCH_RADIUS = 0.5;
const NEST = { position: [8, 8] as Point, radius: 1.2 };
const DURATION = 600_000;

const box = (x: number, y: number, width: number, height: number): { polygon: Point[] } => ({
  polygon: [
    [x, y],
    [x + width, y],
    [x + width, y + height],
    [x, y + height],
  ],
});

/** A place for a patch, so far from the nest that robots must search for it. */
function farSpot(sim: Simulation): Point {
  for (let draws = 0; draws < 1000; draws++) {
    const spot = sim.freeSpot(PATCH_RADIUS);
    if (distance(spot, NEST.position) > 5) return spot;
  }
  throw new RangeError("the world has no room for a patch of food 5 m from the nest");
}

export default scenario({
  description:
    "Robots search for patches of food, carry it to their nest, and tell those that they pass where it lies.",
  params: { robots: 20, recruit: true, patches: 3, items: 300, range: 3, loss: 0.1, noise: 0.05, failures: 0.1 },
  until: DURATION,
  shuffle: true,
  world: ({ range, loss }) => ({
    arena: [16, 16],
    obstacles: [
      box(4, 6, 0.4, 3),
      box(7, 11.5, 3, 0.4),
      box(10.5, 4, 1.5, 1.5),
      { position: [6, 3.5], radius: 0.7 },
      { position: [12.5, 9.5], radius: 0.7 },
      { position: [3.5, 12.5], radius: 0.7 },
    ],
    range,
    radio: { lineOfSight: true, loss },
  }),
  setup(sim, { robots, recruit, patches, items, noise, failures }) {
    if (![robots, patches, items].every((count) => Number.isInteger(count) && count > 0))
      throw new RangeError('parameters "robots", "patches" and "items" must be whole numbers above 0');
    if (![noise, failures].every((value) => value >= 0 && value <= 1))
      throw new RangeError('parameters "noise" and "failures" must be from 0 to 1');

    const centres = Array.from({ length: patches }, () => farSpot(sim));
    for (let i = 0; i < items; i++) {
      const patch = { position: centres[i % centres.length] as Point, radius: PATCH_RADIUS };
      sim.body({ position: sim.freeSpot(0, patch), radius: 0.03, kind: "food", solid: false });
    }

    let collected = 0;
    const released = (food: Body): void => {
      if (distance(food.position, NEST.position) > NEST.radius) return;
      food.remove();
      collected++;
    };
    // A large swarm does not fit into the nest, and starts around it.
    const start = { ...NEST, radius: Math.max(NEST.radius, 2 * RADIUS * Math.sqrt(robots)) };
    for (let i = 1; i <= robots; i++) {
      const body = sim.body({
        position: sim.freeSpot(RADIUS, start),
        radius: RADIUS,
        heading: 2 * Math.PI * sim.random(),
      });
      const robot = sim.component({ id: `r${i}`, body, ...hardware(sim, body, noise, released) });
      const controller = robot.spawn(forager(NEST, recruit));
      if (sim.random() >= failures) continue;
      // A robot that has failed stays where it is, in the others' way.
      sim.at(DURATION * sim.random(), async () => {
        await controller.stop();
        body.drive(0);
        body.drop();
        robot.setAttribute("state", "failed");
      });
    }

    const count = (state: string) => (): number =>
      sim.components.filter((each) => each.attribute("state") === state).length;
    return {
      collected: () => collected / items,
      searching: count("searching"),
      failed: count("failed"),
      sent: () => sim.traffic.sent,
      heard: () => sim.traffic.delivered,
      lost: () => sim.traffic.dropped,
    };
  },
  goals: { quarter: ({ collected }) => collected >= 0.25 },
  view: () => ({ colorBy: "state", unit: "m", zones: [{ ...NEST, label: "nest" }] }),
});
