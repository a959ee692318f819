export interface Edge {
  readonly from: string;
  readonly to: string;
}

/** The groups of two or more nodes that all reach each other: a graph's strongly connected components, each sorted. */
export function findCircles(edges: readonly Edge[]): string[][] {
  const next = new Map<string, string[]>();
  for (const { from, to } of edges) next.set(from, [...(next.get(from) ?? []), to]);

  const reachedFrom = (start: string): Set<string> => {
    const reached = new Set([start]);
    for (const node of reached) for (const other of next.get(node) ?? []) reached.add(other);
    return reached;
  };
  const reach = new Map([...next.keys()].sort().map((node) => [node, reachedFrom(node)]));

  return [...reach].flatMap(([node, reached]) => {
    const circle = [...reached].filter((other) => reach.get(other)?.has(node)).sort();
    // Every node of a circle finds it, so only the first reports it.
    return circle.length > 1 && circle[0] === node ? [circle] : [];
  });
}
