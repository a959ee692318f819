// Real processes, sockets and stores, for what the simulator cannot do: signals, and a restart after a close.
import { spawn } from "node:child_process";
import { LeaseLostError } from "scel";
import { expect, onTestFinished, test } from "vitest";
import { ENV, folder, ROOT } from "./processes.ts";
import { proxy, start } from "./servers.ts";

test.each(["SIGKILL", "SIGSTOP"])(
  "a process with 1,000 waiting takes keeps no job from a live worker after %s",
  async (signal) => {
    const runtime = await start({ listen: ["tcp://127.0.0.1:0"], sessionTimeout: 120_000 });
    const [queue, live] = ["queue", "live"].map((id) => runtime.component({ id }));
    const program = `
    import { createRuntime } from "scel";
    const doomed = (await createRuntime({ peers: [process.argv[1]] })).component({ id: "doomed" });
    for (let n = 0; n < 1000; n++) doomed.take(["job"], () => {}, { from: "queue" });
    await doomed.put(["waiting"], { to: "queue" });`;
    const child = spawn(process.execPath, ["--input-type=module", "--eval", program, runtime.addresses[0]], {
      cwd: ROOT,
      env: ENV,
    });
    onTestFinished(() => child.kill("SIGKILL"));
    await queue.get(["waiting"]);
    child.kill(signal);
    const got = live.take(["job"], () => "done", { from: "queue", timeout: 30_000 });
    await queue.put(["job"]);
    expect(await got).toBe("done");
  },
);

const CHARGER = { id: "charger", durable: true, tuples: [["slot"]] };

/** A durable charger, and a robot that reaches it only through a relay. */
async function chargerAndRobot(sessionTimeout) {
  const options = { listen: ["tcp://127.0.0.1:0"], store: folder(), sessionTimeout };
  const first = await start(options);
  first.component(CHARGER);
  const relay = await proxy(first.addresses[0]);
  const robot = (await start({ peers: [relay.url] })).component({ id: "robot" });
  return { options, first, relay, robot };
}

test.each([
  ["is told, and the tuple is free at once", false],
  ["is cut off, and the tuple stays hidden until it has given up", true],
])("when a durable holder closes and starts again, a taker %s", async (_name, cut) => {
  const { options, first, relay, robot } = await chargerAndRobot(6000);
  let outcome;
  const signal = await new Promise((lent) => {
    const hold = (_, loan) => new Promise(() => lent(loan.signal));
    outcome = robot.take(["slot"], hold, { from: "charger" }).catch((error) => error);
  });
  if (cut) relay.stall();
  await first.close();
  const again = (await start(options)).component(CHARGER);
  expect(await again.qryAll(["slot"])).toHaveLength(cut ? 0 : 1);
  expect(await again.take(["slot"], () => signal.aborted)).toBe(true);
  expect(await outcome).toBeInstanceOf(LeaseLostError);
});

test("the loan of a taker that is cut off runs out although its holder keeps restarting", async () => {
  const { options, first, relay, robot } = await chargerAndRobot(3000);
  let holder = first;
  await new Promise((lent) => robot.take(["slot"], () => new Promise(lent), { from: "charger" }).catch(() => {}));
  relay.stall();
  let slot;
  for (let life = 0; life < 40 && slot === undefined; life++) {
    await holder.close();
    holder = await start(options);
    slot = await holder
      .component(CHARGER)
      .get(["slot"], { timeout: 200 })
      .catch(() => {});
  }
  expect(slot).toEqual(["slot"]);
});
