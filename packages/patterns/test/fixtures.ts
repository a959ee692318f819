import { parsePatterns, patternAgent, patternState } from "scel/patterns";
import { createSimulation } from "scel/sim";

/** A program on a topology. `attributes` is by id, and `runtimes` spreads the nodes over that many. */
export function world(text, topology, { attributes = {}, runtimes = 0, weather = {}, policies = {}, ...options } = {}) {
  const sim = createSimulation({ topology, ...weather });
  const hosts = runtimes === 0 ? [sim] : Array.from({ length: runtimes }, () => sim.runtime());
  const agents = [patternAgent(parsePatterns(text), options)];
  const nodes = Object.fromEntries(
    sim.topology.nodes.map(({ id }, i) => [
      id,
      hosts[i % hosts.length].component({
        id,
        attributes: { ...attributes["*"], ...attributes[id] },
        policy: policies[id],
        agents,
      }),
    ]),
  );
  const matches = [];
  sim.events.subscribe((event) => event.type === "match" && matches.push(event));
  const states = () => Object.values(nodes).flatMap((node) => patternState(node, options.name) ?? []);
  const total = (count) => states().reduce((sum, state) => sum + count(state), 0);
  return {
    sim,
    hosts,
    nodes,
    matches,
    total,
    found: () => matches.map(({ slots }) => Object.values(slots).join(" ")).sort(),
    messages: () => total((state) => state.messages),
    values: (name) => states().map(({ variables }) => variables[name]),
    async tick(count = 1) {
      await sim.run({ until: (Math.ceil(sim.now / 1000) + count) * 1000 - 1 });
      return this;
    },
  };
}

export const graph = (ids, links) => ({
  nodes: ids.map((id) => ({ id, attributes: {} })),
  links: links.map((link) => (typeof link === "string" ? link.split("-") : link)),
});
