// The robot swarm of "A formal approach to autonomic systems programming: The SCEL Language", sections 6 and 7.2.
import { take } from "rxjs";
import { type Component, distance, fromTuple, type Point } from "scel";
import { type Simulation, scenario } from "scel/sim";
import { batteryMonitor, dataSeeker, targetSeeker } from "./autonomic-manager.ts";
import { randomWalk } from "./behaviours.ts";
import { hardware } from "./hardware.ts";
import { intruder } from "./intruder.ts";
import { managedElement } from "./managed-element.ts";
import { check, DEFAULTS, type Params } from "./params.ts";
import { trustedOnly } from "./policy.ts";

interface Robot {
  readonly component: Component;
  /** By its true position, whatever it believes. */
  arrived(): boolean;
  /** Whether the location that it goes by is a false one. */
  misled(): boolean;
}

const taskOf = (index: number): number => 1 + (index % 2);
const targetOf = (task: number, params: Params): Point => (task === 1 ? params.target1 : params.target2);

function addRobot(
  sim: Simulation,
  params: Params,
  id: string,
  task: number,
  trusted: readonly string[] | undefined,
): Robot {
  const target = targetOf(task, params);
  const machine = hardware(sim, params, target);
  const component = sim.component({
    id,
    attributes: { task, battery: fromTuple(["batteryLevel", Number]), trusted },
    ...machine,
    policy: trusted && trustedOnly(id),
    agents: [
      managedElement(params.period),
      batteryMonitor(params.low),
      dataSeeker(),
      targetSeeker(params.speed, params.period),
    ],
  });
  const inTarget = (point: Point): boolean => distance(point, target) <= params.radius;
  let believed = target;
  component
    .watch(["targetLocation", Number, Number])
    .pipe(take(1))
    .subscribe(([, x, y]) => {
      believed = [x, y];
    });
  return { component, arrived: () => inTarget(machine.body.position), misled: () => !inTarget(believed) };
}

/** It walks at random for ever, and lures robots to the corner at the origin. */
function addIntruder(sim: Simulation, params: Params, index: number): Component {
  return sim.component({
    id: `intruder${index + 1}`,
    attributes: { task: taskOf(index) },
    ...hardware(sim, params, targetOf(taskOf(index), params)),
    tuples: [["controlStep", randomWalk(params.speed)]],
    agents: [managedElement(params.period), intruder(0, 0, params.period)],
  });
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
    const ids = Array.from({ length: params.robots }, (_, index) => `r${index + 1}`);
    const trusted = params.intruders > 0 && params.guarded ? ids : undefined;
    const robots = ids.map((id, index) => addRobot(sim, params, id, taskOf(index), trusted));
    const intruders = Array.from({ length: params.intruders }, (_, index) => addIntruder(sim, params, index));
    let denials = 0;
    if (trusted) sim.events.subscribe((event) => (denials += event.type === "denial" ? 1 : 0));

    const share = (holds: (robot: Robot) => boolean) => (): number => robots.filter(holds).length / robots.length;
    const doing = (behaviour: string): (() => number) =>
      share(({ component }) => component.attribute("behaviour") === behaviour);
    return {
      arrived: share((robot) => robot.arrived()),
      searching: doing("randomWalk"),
      informed: doing("informed"),
      lowBattery: doing("lowBattery"),
      misled: share((robot) => robot.misled()),
      leaks: () => intruders.filter((each) => each.attribute("overheard")).length,
      denials: () => denials,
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
