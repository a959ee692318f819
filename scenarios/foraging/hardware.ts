// The simulated machine. A real robot replaces this file, and keeps forager.ts.
import { type Actuator, actuator, distance, type Sensor, sensor } from "scel";
import type { Body, Simulation } from "scel/sim";
import { STEP } from "./forager.ts";

const PROXIMITY_REACH = 0.15;
const CAMERA_REACH = 0.5;
const GRIPPER_REACH = 0.35;

/** `noise` is the largest error of a reading: in metres or radians, and as a share of the range for a ray. */
export function hardware(
  sim: Simulation,
  body: Body,
  noise: number,
  released: (food: Body) => void,
): { sensors: Sensor[]; actuators: Actuator[] } {
  const error = (): number => noise * (2 * sim.random() - 1);
  const foodWithin = (reach: number): Body | undefined =>
    sim.near(body.position, reach, "food").find((food) => !food.carrier && sim.sees(body.position, food.position));

  function camera(): ["camera", bearing: number, range: number] | undefined {
    const food = foodWithin(CAMERA_REACH)?.position;
    if (food === undefined) return undefined;
    const bearing = Math.atan2(food[1] - body.position[1], food[0] - body.position[0]) - body.heading;
    return ["camera", bearing + error(), distance(food, body.position) + error()];
  }

  const reading = { every: STEP };
  return {
    sensors: [
      sensor(() => ["pose", body.position[0] + error(), body.position[1] + error(), body.heading + error()], reading),
      sensor(() => ["proximity", body.rays(24, PROXIMITY_REACH).map((range) => range * (1 + error()))], reading),
      sensor(camera, reading),
      sensor(() => ["holding", body.load.length > 0], reading),
    ],
    actuators: [
      actuator(["drive", Number, Number], ([, speed, turn]) => body.drive(speed, turn)),
      actuator(["grip"], () => {
        const food = foodWithin(GRIPPER_REACH);
        if (food && body.load.length === 0) body.carry(food);
      }),
      actuator(["release"], () => {
        const [food] = body.load;
        body.drop();
        if (food) released(food);
      }),
    ],
  };
}
