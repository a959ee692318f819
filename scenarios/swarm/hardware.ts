// The simulated machine. Its sensors and actuators are a robot's only contact with the world, so a real robot
// replaces this file and keeps the rest.
import { type Actuator, actuator, distance, type Point, type Sensor, sensor } from "scel";
import type { Body, Simulation } from "scel/sim";
import type { Params } from "./params.ts";

export interface Hardware {
  readonly body: Body;
  readonly sensors: readonly Sensor[];
  readonly actuators: readonly Actuator[];
}

export function hardware(sim: Simulation, params: Params, target: Point): Hardware {
  const body = sim.body({ position: [sim.random() * params.size, sim.random() * params.size] });
  const charge = sim.random();
  const reading = { every: params.period };
  return {
    body,
    sensors: [
      sensor(() => ["gps", ...body.position], reading),
      sensor(() => ["moving", body.velocity.some((speed) => speed !== 0)], reading),
      sensor(() => ["batteryLevel", Math.max(0, charge - (params.drain * sim.now) / 1000)], reading),
      sensor(() => ["atTarget", distance(body.position, target) <= params.radius], reading),
    ],
    actuators: [
      actuator(["direction", Number, Number], ([, angle, speed]) => {
        body.setVelocity([speed * Math.cos(angle), speed * Math.sin(angle)]);
      }),
      actuator(["stop"], () => body.setVelocity([0, 0])),
    ],
  };
}
