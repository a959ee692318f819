import type { ScenarioResult } from "scel/sim";
import type { ScenarioRun } from "#sim";
import type { Admin, AdminOptions, Pace } from "./api.ts";

export interface ScenarioAdmin extends Admin {
  /** Takes the run to its end. The result is that of a run which nobody watched, unless a client has acted. */
  run(pace: Pace): Promise<ScenarioResult>;
}

/** Serves one run of a scenario that has been set up, with its metrics, goals and view. */
export async function serveScenario(run: ScenarioRun, name: string, options: AdminOptions): Promise<ScenarioAdmin> {
  // The commands that are only clients use this entry too, and must not wait for fastify and the runtime to load.
  const [{ listen }, { SimulatedWorld }, { Pilot }] = await Promise.all([
    import("./listen.ts"),
    import("./ensemble/simulated-world.ts"),
    import("./simulation/pilot.ts"),
  ]);
  const { sim, until, period } = run;
  const pilot = new Pilot(sim);
  return {
    ...(await listen(new SimulatedWorld(sim), { sim, pilot, scenario: { name, run } }, options)),
    async run(pace) {
      let result: ScenarioResult | undefined;
      const advance = async (time: number): Promise<void> => {
        if (time < until) await run.advance(time);
        else result = await run.finish();
        if (run.broken !== null) pilot.stop();
      };
      await pilot.fly({ until, period, advance }, pace);
      return result ?? run.finish();
    },
  };
}
