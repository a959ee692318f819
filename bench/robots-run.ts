// One run of the robots, in a process of its own so that its peak memory is its own.
import { diffusion, PERIOD, RADIUS } from "./diffusion.ts";
import { cpuSeconds, ensure, peakResident } from "./measure.ts";

export interface RobotsRun {
  /** Robot steps a CPU second. */
  readonly rate: number;
  readonly peak: number;
  /** The shares of the robots that drive straight on, and that are blocked, at the end. */
  readonly cruising: number;
  readonly blocked: number;
}

const [count, from, until] = JSON.parse(process.env.ROBOTS_RUN ?? "") as [number, number, number];
let steps = 0;
const { sim, bodies } = diffusion(count, () => steps++);
await sim.run({ until: from });
const [stepsBefore, start] = [steps, cpuSeconds()];
await sim.run({ until });
const rate = (steps - stepsBefore) / (cpuSeconds() - start);
const peak = peakResident();

ensure(steps - stepsBefore === (count * (until - from)) / PERIOD, "every robot to step in every period");
ensure(
  bodies.every(({ position }) => sim.near(position, 1.999 * RADIUS).length === 1),
  "no two robots to overlap",
);
const share = (test: (body: (typeof bodies)[number]) => boolean): number => bodies.filter(test).length / count;
const cruising = share(({ velocity: [x, y] }) => x * x + y * y > 0.002);
console.log(JSON.stringify({ rate, peak, cruising, blocked: share(({ blocked }) => blocked) } satisfies RobotsRun));
