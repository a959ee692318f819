import type { Graph } from "./graph.ts";

const UNSEEN = -1;

/** Breadth-first searches that share their memory, and cost only what they reach. */
class Search {
  /** From the last search's start, for the nodes that it reached. */
  readonly hops: Int32Array;
  readonly #graph: Graph;
  readonly #queue: Int32Array;
  #reached = 0;

  constructor(graph: Graph) {
    this.#graph = graph;
    this.hops = new Int32Array(graph.size).fill(UNSEEN);
    this.#queue = new Int32Array(graph.size);
  }

  /** The nodes in reach, nearest first, valid until the next search. It stops once it has `most`, which spares a dense graph. */
  from(start: number, most = this.#graph.size): Int32Array {
    const { starts, targets } = this.#graph;
    const [hops, queue] = [this.hops, this.#queue];
    for (let i = 0; i < this.#reached; i++) hops[queue[i] ?? 0] = UNSEEN;
    let reached = 1;
    queue[0] = start;
    hops[start] = 0;
    for (let head = 0; head < reached && reached < most; head++) {
      const node = queue[head] ?? 0;
      const further = (hops[node] ?? 0) + 1;
      for (let i = starts[node] ?? 0, end = starts[node + 1] ?? 0; i < end; i++) {
        const next = targets[i] ?? 0;
        if (hops[next] !== UNSEEN) continue;
        hops[next] = further;
        queue[reached++] = next;
      }
    }
    this.#reached = reached;
    return queue.subarray(0, reached);
  }
}

/** The nodes of each connected component, the largest first. */
export function componentsOf(graph: Graph): Int32Array[] {
  const search = new Search(graph);
  const placed = new Uint8Array(graph.size);
  const components: Int32Array[] = [];
  for (let node = 0; node < graph.size; node++) {
    if (placed[node]) continue;
    const members = search.from(node).slice();
    for (const member of members) placed[member] = 1;
    components.push(members);
  }
  return components.sort((a, b) => b.length - a.length);
}

function indexOfBest(count: number, score: (index: number) => number): number {
  let [best, highest] = [-1, -Infinity];
  for (let i = 0; i < count; i++) {
    const value = score(i);
    if (value > highest) [best, highest] = [i, value];
  }
  return best;
}

/**
 * The larger of `known` and a component's diameter. Each search bounds every node's eccentricity from both sides
 * (Takes and Kosters). A node may still end a longer path only if its upper bound allows it, and one end of such a
 * path is more than half its length from the centre (as in iFUB). Searches take turns from the likeliest end and the
 * likeliest centre, until no such node is left.
 */
function widen(known: number, members: Int32Array, graph: Graph, search: Search): number {
  const { length } = members;
  // In a ring all nodes are alike, and no bound would spare a search.
  if (members.every((node) => graph.degree(node) === 2)) return Math.max(known, length >> 1);
  const [lower, upper] = [new Int32Array(length), new Int32Array(length).fill(length)];
  let [diameter, radius, fromCentre] = [known, Infinity, upper];
  for (let turn = 0, next = indexOfBest(length, (i) => graph.degree(members[i] ?? 0)); ; turn++) {
    const farthest = search.from(members[next] ?? 0, length).at(-1);
    const eccentricity = search.hops[farthest ?? 0] ?? 0;
    const hops = members.map((node) => search.hops[node] ?? 0);
    hops.forEach((away, i) => {
      lower[i] = Math.max(lower[i] ?? 0, away, eccentricity - away);
      upper[i] = Math.min(upper[i] ?? 0, eccentricity + away);
    });
    diameter = Math.max(diameter, eccentricity);
    if (eccentricity < radius) [radius, fromCentre] = [eccentricity, hops];
    const isOpen = (i: number): boolean => (upper[i] ?? 0) > diameter && 2 * (fromCentre[i] ?? 0) > diameter;
    const end = indexOfBest(length, (i) => (isOpen(i) ? (upper[i] ?? 0) : -Infinity));
    if (end < 0) return diameter;
    const isUnsettled = (i: number): boolean => lower[i] !== upper[i];
    next = turn % 2 === 0 ? end : indexOfBest(length, (i) => (isUnsettled(i) ? -(lower[i] ?? 0) : -Infinity));
  }
}

/** The most hops between two nodes that are connected at all, exactly. */
export function diameterOf(graph: Graph, components: readonly Int32Array[]): number {
  const search = new Search(graph);
  return components.reduce(
    (known, members) => (members.length - 1 > known ? widen(known, members, graph, search) : known),
    0,
  );
}
