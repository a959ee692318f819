import { type Agent, type Component, ComponentError, LimitError, type RuntimeEvent } from "scel";
import { type PatternOptions, type PatternProgram, type PatternState, patternAgent } from "scel/patterns";
import type { Simulation } from "scel/sim";
import { equal } from "#knowledge";
import { Progress } from "../progress.ts";
import type { Values } from "./init.ts";

/** The id in each slot of a match. */
export type Slots = Extract<RuntimeEvent, { type: "match" }>["slots"];

const PERIOD = 1000;
const MOST_TICKS = 1000;
const MOST_EXAMPLES = 5;

/** Puts a component that runs the program on each node of the topology. */
export function populate(
  sim: Simulation,
  program: PatternProgram,
  options: PatternOptions,
  init: (id: string) => Values,
): Component[] {
  const managed = new Set(program.variables.flatMap(({ name, managed }) => (managed ? [name] : [])));
  const agents = new Map<Values, Agent>();
  return (sim.topology?.nodes ?? []).map(({ id, attributes }) => {
    const values = init(id);
    const own = [...values].flatMap(([name, value]) =>
      managed.has(name) && value !== undefined ? [[name, value]] : [],
    );
    const agent =
      agents.get(values) ?? patternAgent(program, { ...options, period: PERIOD, initial: Object.fromEntries(own) });
    agents.set(values, agent);
    const given = Object.fromEntries([...values].filter(([name]) => !managed.has(name)));
    return sim.component({ id, attributes: { ...attributes, ...given }, agents: [agent] });
  });
}

/** The first matches of each statement that only watches. */
export function collectExamples(sim: Simulation, { statements }: PatternProgram): Slots[][] {
  const examples = statements.map((): Slots[] => []);
  let wanted = MOST_EXAMPLES * statements.filter(({ acts }) => !acts).length;
  if (wanted === 0) return examples;
  const subscription = sim.events.subscribe((event) => {
    if (event.type !== "match" || statements[event.statement]?.acts) return;
    const list = examples[event.statement] ?? [];
    if (list.length < MOST_EXAMPLES && list.push(event.slots) && --wanted === 0) subscription.unsubscribe();
  });
  return examples;
}

/**
 * Messages take no time within one runtime, so every search ends before the next tick. Without a number of ticks, it
 * says whether the variables have come to rest.
 */
export async function runTicks(
  sim: Simulation,
  program: PatternProgram,
  states: () => PatternState[],
  ticks: number | undefined,
): Promise<boolean | undefined> {
  const progress = new Progress();
  const variables = (): PatternState["variables"][] =>
    ticks === undefined ? states().map((each) => each.variables) : [];
  let [before, done, quiet] = [variables(), 0, 0];
  // A statement that looks back may yet fire, until all that it can see is the same.
  const settled = (): boolean | undefined => (ticks === undefined ? quiet > program.history : undefined);
  try {
    for (; done < (ticks ?? MOST_TICKS) && !settled(); done++) {
      await sim.run({ until: (done + 1) * PERIOD - 1 });
      const after = variables();
      [before, quiet] = [after, equal(before, after) ? quiet + 1 : 0];
      progress.update(done / (ticks ?? MOST_TICKS), () => `tick ${done + 1}`);
    }
  } catch (error) {
    const cause = error instanceof ComponentError ? error.cause : undefined;
    throw cause instanceof LimitError ? new LimitError(cause.message.replace("hopsPerTick", "--hops-per-tick")) : error;
  } finally {
    progress.clear();
  }
  return settled();
}
