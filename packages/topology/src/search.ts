import type { Graph } from "./graph.ts";

const UNSEEN = -1;

/** Breadth-first searches that share their memory, and cost only what they reach. */
export class Search {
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

  /**
   * The nodes in reach, nearest first, valid until the next search. It stops once it has all, which spares a dense
   * graph.
   */
  from(start: number): Int32Array {
    const { size, starts, targets } = this.#graph;
    const [hops, queue] = [this.hops, this.#queue];
    for (let i = 0; i < this.#reached; i++) hops[queue[i] ?? 0] = UNSEEN;
    let reached = 1;
    queue[0] = start;
    hops[start] = 0;
    for (let head = 0; head < reached && reached < size; head++) {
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
