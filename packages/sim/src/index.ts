export {
  loadTopology,
  type Topology,
  TopologyError,
  type TopologyNode,
  type TopologyOptions,
  type TopologySpec,
} from "#topology";
export type { Body } from "./body.ts";
export { type CheckOptions, check } from "./experiments/check.ts";
export type { CheckResult } from "./experiments/check-result.ts";
export { type ExperimentWorker, startWorker } from "./experiments/sharing/worker.ts";
export { type SweepOptions, type SweepResult, sweep } from "./experiments/sweep.ts";
export type { SweepRow } from "./experiments/sweep-row.ts";
export { runScenario } from "./run-scenario.ts";
export type { Sample } from "./sampler.ts";
export { type Scenario, ScenarioError, scenario } from "./scenario.ts";
export type { ScenarioOptions, ScenarioResult } from "./scenario-run.ts";
export type { SimulatedRuntimeOptions } from "./simulated-runtime.ts";
export { createSimulation, type Simulation, type SimulationOptions } from "./simulation.ts";
