export type { Graph } from "./graph.ts";
export type { Layout } from "./layout.ts";
export { layOut, loadTopology } from "./load.ts";
export { toSeed } from "./seed.ts";
export * from "./topology.ts";
