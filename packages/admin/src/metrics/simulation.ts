import { type Cockpit, latestMetrics } from "../simulation/status.ts";
import { type Family, single } from "./prometheus.ts";

export function simulationFamilies(cockpit: Cockpit): Family[] {
  const metrics = Object.entries(latestMetrics(cockpit));
  const goals = Object.entries(cockpit.scenario?.run.goals ?? {});
  return [
    single("scel_simulation_time_seconds", "Virtual time.", cockpit.sim.now / 1000),
    {
      name: "scel_scenario_metric",
      help: "The scenario's latest sample.",
      readings: metrics.map(([name, value]) => ({ labels: { name }, value })),
    },
    {
      name: "scel_scenario_goal_met",
      help: "Whether a goal has been met.",
      readings: goals.map(([name, metAt]) => ({ labels: { name }, value: Number(metAt !== null) })),
    },
  ];
}
