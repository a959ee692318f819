import { cpSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { folder } from "./processes.ts";
import { bus, eventually, freeBeacon, messagesOf, NATS, natsServer, proxy, raw, serve, start } from "./servers.ts";

const listen = ["tcp://127.0.0.1:0"];
const secret = "open sesame";
const ADVICE = "so one runs on a copy of the other's store; stop one, or give it an empty store";
const own = ({ id }) => `runtime ${id}: another live runtime has this runtime's id, ${ADVICE}`;
const seen = ({ id }) => `runtime ${id}: two live peers have this id, ${ADVICE}`;
const pause = (runtime, time) => runtime.component({ id: "sleeper" }).sleep(time);

/** A store and its copy. */
async function stores() {
  const [original, copy] = [folder(), folder()];
  await (await start({ store: original })).close();
  cpSync(original, copy, { recursive: true });
  return [original, copy];
}

/** Runs a store and its copy, and expects both to say so, once. */
async function expectFound(first, second) {
  const [original, copy] = await stores();
  const a = await start({ store: original, secret, ...first });
  const b = await start({ store: copy, secret, ...second(a) });
  await eventually(() => [a, b].map(messagesOf)).toEqual([[own(a)], [own(a)]]);
  await pause(a, 400);
  expect([a, b].map(messagesOf)).toEqual([[own(a)], [own(a)]]);
  return a;
}

describe("a copy of a store that runs beside its original is reported", () => {
  test.skipIf(!NATS)("over NATS", async () => {
    const options = { peers: [(await natsServer()).url], sessionTimeout: 1200 };
    await expectFound(options, () => options);
  });

  test("over a user's port", async () => {
    const { port } = bus();
    await expectFound({ ports: [port()] }, () => ({ ports: [port()] }));
  });

  test.each(["tcp", "ws"])("when one dials the other over %s", (scheme) =>
    expectFound({ listen: [`${scheme}://127.0.0.1:0`] }, ({ addresses }) => ({ peers: addresses })),
  );

  test.skipIf(process.platform !== "linux")("when one hears the other's beacon", async () => {
    const discovery = await freeBeacon();
    await expectFound({ listen, discovery }, () => ({ discovery }));
  });

  test("through a hub, which says so too", async () => {
    const hub = await start({ listen, secret });
    const twin = await expectFound({ peers: hub.addresses }, () => ({ peers: hub.addresses }));
    expect(messagesOf(hub)).toEqual([seen(twin)]);
  });

  test("through two hubs", async () => {
    const near = await start({ listen, secret });
    const far = await start({ listen, secret, peers: near.addresses });
    await expectFound({ peers: near.addresses }, () => ({ peers: far.addresses }));
  });

  test("when one is on a port, and the other has dialled a hub on it", async () => {
    const { port } = bus();
    const hub = await start({ listen, secret, ports: [port()] });
    await expectFound({ ports: [port()] }, () => ({ peers: hub.addresses }));
  });

  test("through two hubs that share a port", async () => {
    const { port } = bus();
    const [near, far] = await Promise.all([0, 1].map(() => start({ listen, secret, ports: [port()] })));
    await expectFound({ peers: near.addresses }, () => ({ peers: far.addresses }));
  });
});

describe("no copy is reported", () => {
  test("when a runtime restarts, and all that its earlier lives sent is played again", async () => {
    const { port, frames, play } = bus();
    const witness = await start({ ports: [port()], secret });
    const store = folder();
    const lives = [];
    for (let n = 0; n < 3; n++) {
      await lives.at(-1)?.close();
      lives.push(await start({ ports: [port()], store, secret }));
      // The second time, the answers to the first are among them.
      for (let round = 0; round < 2; round++) {
        for (const frame of [...frames]) play(frame);
        await pause(witness, 50);
      }
    }
    expect(frames.filter((frame) => frame.includes('"twin"'))).not.toEqual([]);
    expect([witness, ...lives].flatMap(messagesOf)).toEqual([]);
  });

  test("when a killed runtime is back before its hub has noticed, or its old frames come after it", async () => {
    const hub = await start({ listen, secret });
    const [relay, store] = [await proxy(hub.addresses[0]), folder()];
    const cwd = folder({ "idle.js": "export default () => {};" });
    const killed = await serve("idle.js", ["--peer", relay.url, "--store", store], {
      cwd,
      env: { SCEL_SECRET: secret },
    });
    relay.stall();
    await killed.kill();
    const next = await start({ listen, peers: hub.addresses, store, secret });
    for (const { addresses } of [hub, next]) (await raw(addresses[0])).socket.write(Buffer.concat(relay.sent));
    await pause(next, 300);
    expect([next.id, hub.peers, hub.errors, next.errors]).toEqual([killed.id, [next.id], [], []]);
  });

  test("when the frames of twins that are gone are played to a later life, and to a later hub", async () => {
    const [original, copy] = await stores();
    const hub = await start({ listen, secret });
    const relays = [await proxy(hub.addresses[0]), await proxy(hub.addresses[0])];
    const twins = [];
    for (const [n, store] of [original, copy].entries())
      twins.push(await start({ store, secret, peers: [relays[n].url] }));
    await eventually(() => hub.errors).toHaveLength(1);
    await Promise.all([hub, ...twins].map((runtime) => runtime.close()));
    const laterHub = await start({ listen, secret });
    const later = await start({ listen, store: original, secret, peers: laterHub.addresses });
    for (const { addresses } of [laterHub, later])
      for (const { sent } of [...relays, ...relays]) (await raw(addresses[0])).socket.write(Buffer.concat(sent));
    await pause(later, 300);
    expect([laterHub.errors, later.errors]).toEqual([[], []]);
  });

  test("when a runtime hears itself", async () => {
    const { port } = bus();
    const runtime = await start({ ports: [port(), port()], store: folder() });
    expect(runtime.errors).toEqual([]);
  });
});
