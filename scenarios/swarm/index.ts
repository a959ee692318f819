// The robot swarm of "A formal approach to autonomic systems programming: The SCEL Language", sections 6 and 7.2.
import { type Component, distance, fromTuple, type Point } from "scel";
import { type Simulation, scenario } from "scel/sim";
import { batteryMonitor, dataSeeker, targetSeeker } from "./autonomic-manager.ts";
import { hardware } from "./hardware.ts";
import { managedElement } from "./managed-element.ts";
import { check, DEFAULTS, type Params } from "./params.ts";

interface Robot {
  readonly component: Component;
  /** By its true position, whatever it believes. */
  arrived(): boolean;
}

const targetOf = (task: number, params: Params): Point => (task === 1 ? params.target1 : params.target2);

function addRobot(sim: Simulation, params: Params, index: number): Robot {
  const task = 1 + (index % 2);
  const machine = hardware(sim, params, targetOf(task, params));
  const component = sim.component({
    id: `r${index + 1}`,
    attributes: { task, battery: fromTuple(["batteryLevel", Number]) },
    ...machine,
    agents: [
      managedElement(params.period),
      batteryMonitor(params.low),
      dataSeeker(),
      targetSeeker(params.speed, params.period),
    ],
  });
  return { component, arrived: () => distance(machine.body.position, targetOf(task, params)) <= params.radius };
}

export default scenario({
  description: "Robots with two tasks search for their targets, and tell those with the same task where they are.",
  params: DEFAULTS,
  until: 4_000_000,
  world(params) {
    check(params);
    return { range: params.range, arena: [params.size, params.size] };
  },
  setup(sim, params) {
    const robots = Array.from({ length: params.robots }, (_, index) => addRobot(sim, params, index));
    const share = (holds: (robot: Robot) => boolean) => (): number => robots.filter(holds).length / robots.length;
    const doing = (behaviour: string): (() => number) =>
      share(({ component }) => component.attribute("behaviour") === behaviour);
    return {
      arrived: share((robot) => robot.arrived()),
      searching: doing("randomWalk"),
      informed: doing("informed"),
      lowBattery: doing("lowBattery"),
    };
  },
  goals: { quarter: (metrics) => metrics.arrived >= 0.25 },
  view: (params) => ({
    colorBy: "task",
    zones: [1, 2].map((task) => ({
      position: targetOf(task, params),
      radius: params.radius,
      label: `target ${task}`,
      group: task,
    })),
  }),
});
