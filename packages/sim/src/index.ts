export { loadTopology, type Topology, type TopologyNode, type TopologyOptions } from "#topology";
export type { Body } from "./body.ts";
export { runScenario } from "./run-scenario.ts";
export type { Sample } from "./sampler.ts";
export { type Scenario, ScenarioError, scenario } from "./scenario.ts";
export type { ScenarioOptions, ScenarioResult } from "./scenario-run.ts";
export type { SimulatedRuntimeOptions } from "./simulated-runtime.ts";
export { createSimulation, type Simulation, type SimulationOptions } from "./simulation.ts";
