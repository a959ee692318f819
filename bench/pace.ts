// The workloads that docs/performance.md compares with other systems. Fields are in field.ts.
import { Any, agent, type Component, createRuntime, where } from "scel";
import { runScenario } from "scel/sim";
import swarm from "../scenarios/swarm/index.ts";
import { Children } from "./children.ts";
import { cpuSeconds, ensure, type Finding, median, rates, scatter, type Workload, whole } from "./measure.ts";
import { pingPong, ponger } from "./ping-pong.ts";

async function perSecond(name: string, workload: Workload, seconds = cpuSeconds): Promise<Finding> {
  const [rate = 0] = await rates([workload], seconds);
  return { name, figure: rate < 100 ? rate.toFixed(2) : whole(rate), detail: "a CPU second" };
}

/** Other programs and other kinds of value first, so that the engine has not specialised on the benchmark. */
async function warmUp(): Promise<void> {
  await runScenario(swarm, { until: 500_000, params: { intruders: 2 } });
  const runtime = await createRuntime();
  const [a, b] = ["a", "b"].map((id) => runtime.component({ id, attributes: { kind: id } })) as [Component, Component];
  for (let i = 0; i < 20_000; i++) {
    const value = [i / 3, `text ${i}`, [i, [true]], { at: i }, null, Uint8Array.of(i)][i % 6] ?? null;
    await a.put([i, value, "tail"], { to: i % 2 ? "b" : where`kind == "b"` });
    await (i % 3 ? b.get([i, Any, String]) : a.get([Number, Any, "tail"], { from: "b", timeout: 1000 }));
  }
  await runtime.close();
}

const repeater = agent("repeater", async (self, count: number) => {
  for (let i = 0; i < count; i++) {
    await self.put(["job", i]);
    ensure((await self.get(["job", Number]))[1] === i, "the job that was put");
  }
});

async function putAndGet(): Promise<Workload> {
  const component = (await createRuntime()).component({ id: "worker" });
  return (count) => component.run(repeater(count));
}

async function keyedQuery(): Promise<Workload> {
  const tuples = Array.from({ length: 100_000 }, (_, key) => ["item", key, 2 * key]);
  const component = (await createRuntime()).component({ id: "store", tuples });
  const next = scatter(tuples.length);
  return async (count) => {
    for (let i = 0; i < count; i++) {
      const key = next();
      ensure((await component.qry(["item", key, Number]))[2] === 2 * key, "the item with the key");
    }
  };
}

async function localPingPong(): Promise<Workload> {
  const runtime = await createRuntime();
  runtime.component({ id: "ponger", agents: [ponger()] });
  return pingPong(runtime.component({ id: "pinger" }));
}

async function groupPut(): Promise<Workload> {
  const runtime = await createRuntime();
  const members = Array.from({ length: 1000 }, (_, n) =>
    runtime.component({ id: `c${n}`, attributes: { team: n % 10 } }),
  );
  const sender = runtime.component({ id: "sender" });
  const puts = async (count: number): Promise<void> => {
    for (let i = 0; i < count; i++)
      ensure((await sender.put(["news", i], { to: where`team == ${i % 10}` })) === 100, "100 receivers");
  };
  const reset = async (): Promise<void> => {
    for (const member of members) await member.getAll(["news", Number]);
  };
  return Object.assign(puts, { reset });
}

async function overTcp(): Promise<Finding> {
  const children = new Children();
  const runtime = await createRuntime({ peers: [await children.partner("plain", "tcp://127.0.0.1:0")] });
  try {
    const pinger = runtime.component({ id: "pinger" });
    const rally = pingPong(pinger);
    let theirs = 0;
    const workload: Workload = async (count) => {
      await rally(count);
      await pinger.put(["cpu"], { to: "meter" });
      [, theirs] = await pinger.get(["cpu", Number], { from: "meter" });
    };
    await workload(20_000);
    return await perSecond("ping-pong over TCP, both processes", workload, () => cpuSeconds() + theirs);
  } finally {
    await runtime.close();
    await children.stop();
  }
}

async function swarmRuns(): Promise<Finding> {
  const times: number[] = [];
  for (let seed = 1; seed <= 9; seed++) {
    const start = cpuSeconds();
    ensure((await runScenario(swarm, { seed })).time === 4_000_000, "a run to 4,000 s");
    times.push(cpuSeconds() - start);
  }
  return {
    name: "one swarm run to 4,000 s",
    figure: `${median(times).toFixed(3)} s`,
    detail: "of CPU, the median of seeds 1 to 9",
  };
}

export async function* pace(): AsyncIterable<Finding> {
  await warmUp();
  yield perSecond("put + get by an agent", await putAndGet());
  yield perSecond("keyed qry among 100,000 tuples", await keyedQuery());
  yield perSecond("ping-pong in one process", await localPingPong());
  yield overTcp();
  yield perSecond("group put to 100 of 1,000", await groupPut());
  yield swarmRuns();
}
