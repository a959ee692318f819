import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { where } from "scel";
import { describe, expect, test } from "vitest";
import { ROOT } from "./processes.ts";
import { bus, child, eventually, NATS, natsServer, start } from "./servers.ts";

const secret = "open sesame, and be quick";
const at = (id, x) => ({ id, attributes: { position: [x, 0] } });

/** Each gives the options by which runtimes join one ensemble. */
const hub = (scheme) => async () => ({
  peers: (await start({ listen: [`${scheme}://127.0.0.1:0`], secret })).addresses,
  secret,
});
const MEDIA = [
  ["a TCP hub", true, hub("tcp")],
  ["a WebSocket hub", true, hub("ws")],
  ["NATS", NATS, async () => ({ peers: [(await natsServer(undefined, "max_payload: 8192")).url], secret })],
];

/** A process that prints each tuple `("n", string)` that it hears. */
const LISTENER = `
  import { createRuntime } from ${JSON.stringify(join(ROOT, "dist/packages/runtime/src/index.js"))};
  const runtime = await createRuntime(JSON.parse(process.argv[1]));
  runtime.component({ id: "listener" }).watch(["n", String]).subscribe(([, what]) => console.log(what));
`;

/** A broadcast may be dropped on a busy machine, so this repeats it until it has had its effect. */
async function repeatUntil(effect, broadcast) {
  broadcast();
  const timer = setInterval(broadcast, 200);
  return effect.finally(() => clearInterval(timer));
}

for (const [name, available, open] of MEDIA) {
  describe.skipIf(!available)(`a broadcast over ${name}`, () => {
    test("arrives whole, where both policies let it, and expires", async () => {
      const options = { ...(await open()), range: 10 };
      const [here, there] = [await start(options), await start(options)];
      const a = here.component(at("a", 0));
      const [b, spy, far] = [at("b", 5), at("spy", 5), at("far", 11)].map((spec) => there.component(spec));
      const shy = there.component({
        ...at("shy", 5),
        policy: { decide: ({ subject }) => (subject.id === "a" ? "deny" : "permit") },
      });
      await eventually(() => here.peers).toContain(there.id);
      const long = 'é😀"'.repeat(5000);
      const first = repeatUntil(spy.qry(["long", String]), () => a.broadcast(["long", long], { ttl: 1500 }));
      expect(await first).toEqual(["long", long]);
      a.setPolicy({ decide: ({ object }) => (object.id === "spy" ? "deny" : "permit") });
      await repeatUntil(b.qry(["secret"]), () => a.broadcast(["secret"], { to: where`position[0] > 0` }));
      for (const other of [spy, far, shy]) expect(await other.tryQry(["secret"])).toBeUndefined();
      await eventually(() => spy.tryQry(["long", String])).toBeUndefined();
      expect([...here.errors, ...there.errors]).toEqual([]);
    });

    test("does not reach a process that was frozen when it was sent", async () => {
      const options = await open();
      const a = (await start(options)).component({ id: "a" });
      const listener = child(process.execPath, ["--input-type=module", "-e", LISTENER, JSON.stringify(options)]);
      const tell = (what) => repeatUntil(listener.next(new RegExp(what)), () => a.broadcast(["n", what]));
      await tell("before");
      listener.process.kill("SIGSTOP");
      for (let i = 0; i < 25; i++) {
        await sleep(100);
        a.broadcast(["n", "frozen"]);
      }
      listener.process.kill("SIGCONT");
      await tell("after");
      expect(new Set(listener.lines)).toEqual(new Set(["before", "after"]));
    });
  });
}

test("a real runtime gets no frame of a broadcast until one of its components comes near", async () => {
  const { port, frames } = bus();
  const add = () => start({ ports: [port()], range: 10 });
  const [here, near, far] = [await add(), await add(), await add()];
  const [a, b, c] = [here.component(at("a", 0)), near.component(at("b", 5)), far.component(at("c", 50))];
  await eventually(() => here.peers).toHaveLength(2);
  await repeatUntil(b.get(["first"]), () => a.broadcast(["first"]));
  // The answer to this follows the report of the far runtime's places.
  await a.tryQry(["anything"], { from: "c" });
  await repeatUntil(b.get(["second"]), () => a.broadcast(["second"]));
  const addressees = frames.filter((frame) => frame.includes("second")).map((frame) => JSON.parse(frame).to);
  expect(new Set(addressees)).toEqual(new Set([near.id]));
  c.setAttribute("position", [-5, 0]);
  expect(await repeatUntil(c.get(["third"]), () => a.broadcast(["third"]))).toEqual(["third"]);
});
