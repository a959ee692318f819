import { type Component, createRuntime, TimeoutError, where } from "scel";
import { Children } from "./children.ts";
import { ensure, type Finding, liveHeap, resident, wallSeconds, whole } from "./measure.ts";
import { pingPong } from "./ping-pong.ts";

const MINUTES = 10;
const LANES = 16;
const SINK = where`role == "sink"`;

/** Each kind of action that keeps state for a peer, with keys that never repeat. */
async function mixedActions(actor: Component, n: number): Promise<void> {
  await actor.put(["job", n, `text ${n}`], { to: "sink" });
  await actor.qry(["job", n, String], { from: SINK });
  await actor.take(["job", n, String], () => actor.put(["done", n], { to: SINK }), { from: "sink", lease: 60_000 });
  await actor.get(["done", n], { from: SINK, timeout: 60_000 });
  const outcome = await actor.get(["never", n], { from: "sink", timeout: 1 }).catch((error: unknown) => error);
  ensure(outcome instanceof TimeoutError, "a wait for nothing to time out");
}

export async function* soak(): AsyncIterable<Finding> {
  const children = new Children();
  const runtime = await createRuntime({ peers: [await children.partner("plain", "tcp://127.0.0.1:0")] });
  try {
    const pinger = runtime.component({ id: "pinger" });
    const rally = pingPong(pinger);
    const samples: number[][] = [];
    let rounds = 0;
    for (let minute = 0; minute < MINUTES; minute++) {
      const end = wallSeconds() + 60;
      const keepUp = async (load: () => Promise<unknown>): Promise<void> => {
        while (wallSeconds() < end) await load();
      };
      const lanes = Array.from({ length: LANES }, () => keepUp(() => mixedActions(pinger, rounds++)));
      await Promise.all([keepUp(() => rally(100)), ...lanes]);
      await pinger.put(["memory"], { to: "meter" });
      const [, ...theirs] = await pinger.get(["memory", Number, Number], { from: "meter" });
      samples.push([liveHeap(), resident(), ...theirs]);
    }
    const names = ["asking: live heap", "asking: resident", "serving: live heap", "serving: resident"];
    for (const [i, name] of names.entries()) {
      const series = samples.map((sample) => sample[i] ?? Number.NaN);
      const growth = (series.at(-1) ?? Number.NaN) / (series[0] ?? Number.NaN);
      yield {
        name: `${name}, after minute ${MINUTES} over minute 1`,
        figure: growth.toFixed(2),
        target: "≤ 1.1",
        met: growth <= 1.1,
        detail: `${series.map(whole).join(" ")} MB`,
      };
    }
    yield { name: "rounds of six actions, beside a ping-pong", figure: whole(rounds), detail: "in all" };
  } finally {
    await runtime.close();
    await children.stop();
  }
}
