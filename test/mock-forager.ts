// One process of a real swarm: the bundled controller on the real clock, with wheels, a camera and a gripper that are
// only arithmetic. It prints its addresses, and where it is when it changes its state or grips the food.
import { actuator, createRuntime, distance, sensor } from "scel";
import { forager } from "../scenarios/foraging/forager.ts";

const { network, start, food, jammed } = JSON.parse(process.argv[2]);
let [x, y, heading] = start;
let holding = false;
const report = (what) => console.log(`${what} at ${JSON.stringify([x, y])}`);

// The wheels move it by one step for each command, so its way does not depend on how busy the machine is.
function roll(speed, turn) {
  heading += 0.2 * turn;
  x += 0.2 * speed * Math.cos(heading);
  y += 0.2 * speed * Math.sin(heading);
}

function camera() {
  const range = distance([x, y], food);
  return range < 0.3 ? ["camera", Math.atan2(food[1] - y, food[0] - x) - heading, range] : undefined;
}

const runtime = await createRuntime(network);
const reading = { every: 50 };
runtime.events.subscribe(({ type, name, value }) => type === "attribute" && report(`${name} ${value}`));
runtime.component({
  id: `robot${process.pid}`,
  sensors: [
    sensor(() => ["pose", x, y, heading], reading),
    sensor(() => ["proximity", Array(24).fill(Infinity)], reading),
    sensor(camera, reading),
    sensor(() => ["holding", holding], reading),
  ],
  actuators: [
    actuator(["drive", Number, Number], ([, speed, turn]) => jammed || roll(speed, turn)),
    actuator(["grip"], () => {
      holding = true;
      report("gripped");
    }),
  ],
  agents: [forager({ position: [50, 50], radius: 1 }, true)],
});
console.log(`addresses ${JSON.stringify(runtime.addresses)}`);
