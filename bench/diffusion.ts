// Robots that spread through a walled square and turn away from what they sense, as in ARGoS's diffusion example.
import { actuator, agent, hole, sensor } from "scel";
import { type Body, createSimulation, type Simulation } from "scel/sim";

export const RADIUS = 0.085;
const AREA_EACH = 1.6;
const RAYS = 24;
const REACH = 0.1;
export const PERIOD = 100;
const SPEED = 0.05;
/** With one wheel stopped, on an axle of 0.14 m. */
const TURN = SPEED / 0.14;

const COS = Array.from({ length: RAYS }, (_, i) => Math.cos((2 * Math.PI * i) / RAYS));
const SIN = Array.from({ length: RAYS }, (_, i) => Math.sin((2 * Math.PI * i) / RAYS));

const wanderer = agent("wanderer", async (self) => {
  for (;;) {
    const [, distances] = await self.qry(["proximity", hole<readonly number[]>()]);
    let ahead = 0;
    let left = 0;
    let close = false;
    for (let i = 0; i < RAYS; i++) {
      const distance = distances[i] as number;
      if (distance === Infinity) continue;
      const nearness = 1 - distance / REACH;
      ahead += nearness * (COS[i] as number);
      left += nearness * (SIN[i] as number);
      close ||= nearness > 0.7 && (COS[i] as number) > 0.1;
    }
    // Unlike a foot-bot, a disc cannot push, so it turns on the spot when something is close ahead.
    if (close) await self.put(["drive", 0, TURN]);
    else await self.put(ahead > 0 ? ["drive", SPEED / 2, left > 0 ? -TURN : TURN] : ["drive", SPEED, 0]);
    await self.sleep(PERIOD);
  }
});

/** `stepped` is called for each command that reaches a robot's wheels. */
export function diffusion(count: number, stepped: () => void): { sim: Simulation; bodies: Body[] } {
  const side = Math.sqrt(AREA_EACH * count);
  const sim = createSimulation({ seed: 1, arena: [side, side] });
  const bodies = Array.from({ length: count }, (_, n) => {
    const body = sim.body({ position: sim.freeSpot(RADIUS), radius: RADIUS, heading: 2 * Math.PI * sim.random() });
    sim.component({
      id: `r${n}`,
      body,
      sensors: [sensor(() => ["proximity", body.rays(RAYS, REACH)], { every: PERIOD })],
      actuators: [
        actuator(["drive", Number, Number], ([, speed, turn]) => {
          body.drive(speed, turn);
          stepped();
        }),
      ],
      agents: [wanderer()],
    });
    return body;
  });
  return { sim, bodies };
}
