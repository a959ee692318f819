import { patternAgent } from "scel/patterns";
import { scenario } from "scel/sim";
import { messagesOf } from "../ldp/nodes.ts";
import { readProgram } from "../ldp/read-program.ts";
import { Lattice } from "./lattice.ts";
import { metamoduleFunctions } from "./metamodules.ts";
import { scaffoldFunctions } from "./scaffold.ts";
import { draw, scaffoldOf } from "./shape.ts";

const TICK = 1000;
const MOST_SCALE = 8;

/** `published` has the steps and moves of table 5.3 in the thesis, by scale. Its last random run never ended. */
const PLANNERS = new Map(
  Object.entries({
    scaffold: {
      files: ["scaffold.ldp"],
      host: scaffoldFunctions,
      published: [
        [124, 109],
        [287, 1802],
        [1973, 13_508],
      ],
    },
    random: {
      files: ["metamodules.ldp", "random.ldp"],
      host: metamoduleFunctions,
      published: [
        [180, 110],
        [2581, 4106],
      ],
    },
    gradient: {
      files: ["metamodules.ldp", "gradient.ldp"],
      host: metamoduleFunctions,
      published: [
        [180, 110],
        [2094, 2936],
        [5230, 19_332],
      ],
    },
  }),
);

export default scenario({
  description: "Modules that run L turn a slab of 8:4:2 into a cube, by the planner scaffold, random or gradient",
  params: { planner: "scaffold", scale: 1, draw: false },
  until: 400 * TICK,
  sample: TICK,
  world: () => ({ range: 1 }),
  setup(sim, params) {
    const { scale } = params;
    const planner = PLANNERS.get(params.planner);
    if (planner === undefined)
      throw new RangeError(
        `parameter "planner" must be one of ${[...PLANNERS.keys()].join(", ")}, not "${params.planner}"`,
      );
    if (!Number.isInteger(scale) || scale < 1 || scale > MOST_SCALE)
      throw new RangeError(`parameter "scale" must be a whole number from 1 to ${MOST_SCALE}, not ${scale}`);
    const lattice = new Lattice(
      sim,
      scaffoldOf([8 * scale, 2 * scale, 4 * scale]),
      scaffoldOf([4 * scale, 4 * scale, 4 * scale]),
    );
    const program = readProgram(import.meta.url, ...planner.files);
    const plan = patternAgent(program, { period: TICK, functions: planner.host(lattice) });
    const modules = [...lattice.modules.values()];
    const agents = modules.map((module) => module.spawn(plan));
    let [steps, messages] = [0, 0];
    const count = (): void => {
      [steps, messages] = [steps + 1, messagesOf(modules)];
      if (lattice.filled < 1) return void sim.at(sim.now + TICK, count);
      for (const agent of agents) void agent.stop();
      if (params.draw) console.log(`${draw([...lattice.modules.keys()])}\n`);
    };
    sim.at(TICK / 2, count);
    const [thesisSteps, thesisMoves] = planner.published[scale - 1] ?? [];
    return {
      filled: () => lattice.filled,
      steps: () => steps,
      moves: () => lattice.moves,
      messages: () => messages,
      ...(thesisSteps !== undefined &&
        thesisMoves !== undefined && { thesisSteps: () => thesisSteps, thesisMoves: () => thesisMoves }),
    };
  },
  goals: { done: (metrics) => metrics.filled === 1 },
  view: () => ({ colorBy: "inside" }),
});
