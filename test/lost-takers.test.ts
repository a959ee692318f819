// Real processes, sockets and stores, for what the simulator cannot do: signals, and a restart after a close.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { LeaseLostError } from "scel";
import { expect, onTestFinished, test } from "vitest";
import { ENV, folder, ROOT } from "./processes.ts";
import { start } from "./servers.ts";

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

/** A way to an address that can be cut without either end being told. */
async function relayTo(address) {
  const relay = { cut: false };
  const server = createServer((near) => {
    const far = connect(new URL(address).port, "127.0.0.1");
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      from.on("error", () => {}).on("data", (data) => relay.cut || to.write(data));
      from.on("close", () => relay.cut || to.destroy());
      onTestFinished(() => from.destroy());
    }
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close());
  return Object.assign(relay, { address: `tcp://127.0.0.1:${server.address().port}` });
}

test.each([
  ["is told, and the tuple is free at once", false],
  ["is cut off, and the tuple stays hidden until it has given up", true],
])("when a durable holder closes and starts again, a taker %s", async (_name, cut) => {
  const options = { listen: ["tcp://127.0.0.1:0"], store: folder(), sessionTimeout: 6000 };
  const charger = { id: "charger", durable: true, tuples: [["slot"]] };
  const first = await start(options);
  first.component(charger);
  const relay = await relayTo(first.addresses[0]);
  const robot = (await start({ peers: [relay.address] })).component({ id: "robot" });
  let outcome;
  const signal = await new Promise((lent) => {
    const hold = (_, loan) => new Promise(() => lent(loan.signal));
    outcome = robot.take(["slot"], hold, { from: "charger" }).catch((error) => error);
  });
  relay.cut = cut;
  await first.close();
  const again = (await start(options)).component(charger);
  expect(await again.qryAll(["slot"])).toHaveLength(cut ? 0 : 1);
  expect(await again.take(["slot"], () => signal.aborted)).toBe(true);
  expect(await outcome).toBeInstanceOf(LeaseLostError);
});

test("the loan of a taker that is cut off runs out although its holder keeps restarting", async () => {
  const options = { listen: ["tcp://127.0.0.1:0"], store: folder(), sessionTimeout: 3000 };
  const charger = { id: "charger", durable: true, tuples: [["slot"]] };
  let holder = await start(options);
  holder.component(charger);
  const relay = await relayTo(holder.addresses[0]);
  const robot = (await start({ peers: [relay.address] })).component({ id: "robot" });
  await new Promise((lent) => robot.take(["slot"], () => new Promise(lent), { from: "charger" }).catch(() => {}));
  relay.cut = true;
  let slot;
  for (let life = 0; life < 40 && slot === undefined; life++) {
    await holder.close();
    holder = await start(options);
    slot = await holder
      .component(charger)
      .get(["slot"], { timeout: 200 })
      .catch(() => {});
  }
  expect(slot).toEqual(["slot"]);
});
