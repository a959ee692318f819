import { readFileSync } from "node:fs";
import { agent, fromTuple } from "scel";
import { parseProgram } from "scel/agapia";
import { scenario } from "scel/sim";

// The build copies no programs, so the built scenario reads the one beside its source.
const FILE = new URL(import.meta.url.replace(/\/dist(\/scenarios\/perfect\/[^/]+)$/, "$1"));
const program = parseProgram(readFileSync(new URL("perfect.agapia", FILE), "utf8"), { source: "perfect.agapia" });

interface State {
  readonly whole?: number;
  readonly found?: readonly number[];
}

const conductor = agent("conductor", async (self, limit: number) => {
  const component = () => ({ attributes: { state: fromTuple(["spatial", Object]) } });
  await program.runOn(self, { name: "perfect", north: [{ limit }], component, keep: 0, linger: true });
  self.setAttribute("done", true);
});

export default scenario({
  description: "The search for perfect numbers, as an AGAPIA pipeline of three components.",
  params: { limit: 500 },
  until: 90_000,
  setup(sim, { limit }) {
    if (!Number.isSafeInteger(limit)) throw new RangeError(`parameter "limit" must be a whole number, not ${limit}`);
    const main = sim.component({ id: "conductor", agents: [conductor(limit)] });
    const stateOf = (process: number): State =>
      sim.components.find(({ id }) => id === `perfect/${process}`)?.attribute<State | undefined>("state") ?? {};
    return {
      testing: () => stateOf(1).whole ?? 0,
      found: () => stateOf(2).found?.length ?? 0,
      largest: () => stateOf(2).found?.at(-1) ?? 0,
      done: () => Number(main.attribute("done") === true),
    };
  },
  goals: { finished: (metrics) => metrics.done === 1 },
});
