import { schema as s } from "#base";
import { CENSUS_FIELDS } from "#inspection";
import { gather, MISSING } from "../ensemble/gather.ts";
import type { World } from "../ensemble/world.ts";
import { Problem } from "../http/problem.ts";
import { API, type Route, route } from "../http/route.ts";
import { ANY_QUERY, described } from "../http/schema.ts";
import { type Cockpit, latestMetrics } from "../simulation/status.ts";
import type { Sockets } from "../sockets/sockets.ts";
import { type Family, PROMETHEUS_TYPE, toPrometheus } from "./prometheus.ts";

const COUNTS = [
  ["components", "scel_components", "Components in a runtime."],
  ["tuples", "scel_tuples", "Tuples that its components hold."],
  ["agents", "scel_agents", "Agents that run in it."],
  ["waiting", "scel_waiting_actions", "Actions of its components that have not ended."],
  ["peers", "scel_peers", "Runtimes that it has a session with."],
  ["denials", "scel_denials_total", "Actions that policies in it have refused."],
] as const;

const RUNTIME = s.record({ id: s.text, ...CENSUS_FIELDS });

const single = (name: string, help: string, value: number): Family => ({ name, help, readings: [{ value }] });

async function runtimeFamilies(world: World): Promise<Family[]> {
  const { answers, missing } = await gather(world.sites(), "census", {});
  return [
    {
      name: "scel_runtime_up",
      help: "Whether a runtime of the ensemble answered.",
      readings: [
        ...answers.map(({ site }) => ({ labels: { runtime: site.id }, value: 1 })),
        ...missing.map(({ runtime }) => ({ labels: { runtime }, value: 0 })),
      ],
    },
    ...COUNTS.map(([count, name, help]) => ({
      name,
      help,
      readings: answers.map(({ site, result }) => ({ labels: { runtime: site.id }, value: result[count] })),
    })),
  ];
}

function simulationFamilies(cockpit: Cockpit): Family[] {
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

export function statusRoutes(
  world: World,
  cockpit: Cockpit | undefined,
  sockets: Sockets,
  needsToken: boolean,
): Route[] {
  return [
    route({
      method: "GET",
      path: `${API}/peers`,
      summary: "This runtime and its peers, with what each holds",
      answer: s.record({ self: RUNTIME, items: s.list(RUNTIME), missing: MISSING }),
      async handle() {
        const { answers, missing } = await gather(world.sites(), "census", {});
        const [self, ...items] = answers.map(({ site, result }) => ({ id: site.id, ...result }));
        return self && { self, items, missing };
      },
    }),
    route({
      method: "GET",
      path: "/healthz",
      summary: "Whether the runtime is up",
      open: true,
      query: ANY_QUERY,
      answer: s.record({ status: s.oneOf("ok"), needsToken: described(s.flag, "Whether the other routes need one") }),
      handle() {
        if (world.home.closing !== undefined) throw new Problem(503, "the runtime is closed");
        return { status: "ok" as const, needsToken };
      },
    }),
    route({
      method: "GET",
      path: "/metrics",
      summary: "Metrics for Prometheus",
      query: ANY_QUERY,
      answer: s.text,
      gives: PROMETHEUS_TYPE,
      handle: async () =>
        toPrometheus([
          ...(await runtimeFamilies(world)),
          ...(cockpit === undefined ? [] : simulationFamilies(cockpit)),
          single("scel_admin_subscribers", "Open WebSockets.", sockets.open),
          single("scel_admin_dropped_subscribers_total", "WebSockets dropped for not reading.", sockets.dropped),
          single("process_resident_memory_bytes", "The memory of this process.", process.memoryUsage.rss()),
        ]),
    }),
  ];
}
