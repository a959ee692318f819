import type { Topology, TopologyOptions } from "./topology.ts";

export function loadTopology(spec: string, _options: TopologyOptions = {}): Topology {
  throw new RangeError(`unknown topology "${spec}"`);
}
