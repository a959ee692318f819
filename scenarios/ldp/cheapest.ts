import type { Simulation } from "scel/sim";

/** The least cost of a path to each node, by the view of the whole that no node has. Programs are held to it. */
export function cheapest(
  sim: Simulation,
  source: string,
  start: number,
  toll: (id: string) => number,
): Map<string, number> {
  const costs = new Map([[source, start]]);
  const relax = (from: string, to: string): boolean => {
    const cost = (costs.get(from) ?? Infinity) + toll(to);
    return cost < (costs.get(to) ?? Infinity) && costs.set(to, cost).size > 0;
  };
  for (let changed = true; changed; ) {
    changed = false;
    for (const [a, b] of sim.topology?.links ?? []) changed = relax(a, b) || relax(b, a) || changed;
  }
  return costs;
}
