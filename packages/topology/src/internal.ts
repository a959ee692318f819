export { loadTopology } from "./load.ts";
export type { Topology, TopologyNode, TopologyOptions } from "./topology.ts";
