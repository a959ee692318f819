import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createRuntime, where } from "scel";
import { expect, test } from "vitest";
import { certificate, freePort, NATS, natsServer, OPENSSL, proxy, start } from "./servers.ts";

const listen = ["tcp://127.0.0.1:0"];
const everyone = { to: where`true` };
const populate = (...runtimes) => runtimes.map((runtime, n) => runtime.component({ id: `c${n}` }));
const eventually = (look) => expect.poll(look, { timeout: 15_000, interval: 20 });

test("one peer is enough to join, and the mesh outlives it", async () => {
  const seed = await start({ listen });
  const others = [];
  for (const scheme of ["tcp", "ws", "tcp"])
    others.push(await start({ listen: [`${scheme}://127.0.0.1:0`], peers: seed.addresses }));
  const all = populate(...others);
  expect(await all[2].put(["hello"], everyone)).toBe(2);
  await all[0].sleep(1200);
  await seed.close();
  expect(await Promise.all(all.map((each) => each.put(["still"], everyone)))).toEqual([2, 2, 2]);
  expect(others.map(({ peers }) => peers.length)).toEqual([2, 2, 2]);
});

test("a peer that is not there yet is dialled until it is, and a runtime's own address does no harm", async () => {
  const [own, later] = [`tcp://127.0.0.1:${await freePort()}`, `ws://127.0.0.1:${await freePort()}`];
  const early = await start({ listen: [own], peers: [own, later] });
  const put = early.component({ id: "early" }).put(["hi"], { to: "late" });
  (await start({ listen: [later] })).component({ id: "late" });
  expect([await put, early.errors, early.peers.length]).toEqual([1, [], 1]);
});

test.each(["tcp", "ws"])("cut %s connections lose and double nothing", async (scheme) => {
  const far = await start({ listen: [`${scheme}://127.0.0.1:0`], secret: "s" });
  const relay = await proxy(far.addresses[0]);
  const [actor] = populate(await start({ peers: [relay.url], secret: "s" }), far);
  const got = [];
  for (let n = 0; n < 200; n++) {
    const both = Promise.all([actor.put([n], { to: "c1" }), actor.get([Number], { from: "c1" })]);
    if (n % 25 === 3) setTimeout(relay.cut, n % 2);
    got.push((await both)[1][0]);
  }
  expect(got).toEqual(Array.from({ length: 200 }, (_, n) => n));
  expect([await actor.qryAll([Number], { from: "c1" }), relay.connections > 5]).toEqual([[], true]);
});

test("a session between two that only dial out outlives a restart of their hub", async () => {
  const url = `ws://127.0.0.1:${await freePort()}`;
  const hub = await start({ listen: [url] });
  const [a, b] = [await start({ peers: [url] }), await start({ peers: [url] })];
  const [actor, holder] = populate(a, b);
  await holder.put(["job"]);
  const work = async () => {
    await hub.close();
    const put = actor.put(["result"], { to: "c1" });
    await start({ listen: [url] });
    return put;
  };
  expect([a.addresses, await actor.take(["job"], work, { from: "c1" })]).toEqual([[], 1]);
  expect(await holder.qryAll([String])).toEqual([["result"]]);
});

test.skipIf(!NATS)("a runtime on NATS and one that dials a hub reach each other through that hub", async () => {
  const { url } = await natsServer();
  const hub = await start({ listen, peers: [url] });
  const [onBus, dialler] = populate(await start({ peers: [url] }), await start({ peers: hub.addresses }));
  await onBus.put(["hi"], { to: "c1" });
  expect(await dialler.put(await dialler.get(["hi"]), { to: "c0" })).toBe(1);
});

test.skipIf(!NATS)(
  "on NATS a frame for one runtime reaches only that one, and a path keeps ensembles apart",
  async () => {
    const { url } = await natsServer(undefined, 'authorization { user: "ann", password: "p@ss" }');
    const peers = (path) => ({ peers: [url.replace("//", "//ann:p%40ss@") + path] });
    const [a, b, apart] = [await start(peers("")), await start(peers("")), await start(peers("/other"))];
    const { connect } = await import("@nats-io/transport-node");
    const spy = await connect({ servers: url, user: "ann", pass: "p@ss" });
    const subjects = [];
    spy.subscribe(">", {
      callback: (_error, message) => message.string().includes("marked") && subjects.push(message.subject),
    });
    await spy.flush();
    expect(await populate(a, b, apart)[0].put(["marked"], everyone)).toBe(1);
    await spy.drain();
    expect(new Set(subjects)).toEqual(new Set([`scel.to.${b.id}`]));
    const { errors } = await start({ peers: [url.replace("//", "//ann:wrong@")] });
    expect(errors.map(({ message }) => message)).toEqual([`${url}: Authorization Violation`]);
  },
);

test.skipIf(process.platform !== "linux")("a beacon on loopback finds the runtimes that share the secret", async () => {
  const probe = createSocket("udp4");
  await once(probe.bind(0, "127.0.0.1"), "listening");
  const discovery = `udp://127.255.255.255:${probe.address().port}`;
  probe.close();
  const [a, b, stranger] = await Promise.all(
    [{ listen }, {}, { listen, secret: "other" }].map((options) => start({ discovery, secret: "s", ...options })),
  );
  await eventually(() => [a.peers, b.peers]).toEqual([[b.id], [a.id]]);
  expect(stranger.peers).toEqual([]);
});

test.skipIf(!OPENSSL)("a certificate that is not trusted is reported", async () => {
  const server = await start({ listen: ["tls://127.0.0.1:0"], tls: certificate() });
  const { peers, errors } = await start({ peers: server.addresses });
  expect([peers, errors.map(({ message }) => message)]).toEqual([
    [],
    [expect.stringMatching(/self.signed certificate/)],
  ]);
});

// These are refused before any socket is made.
test.each([
  [{ listen: ["tcp://0.0.0.0:0"] }, "is beyond loopback, so the runtime needs a secret"],
  [{ peers: ["ws://hub.invalid:7000"] }, "is beyond loopback"],
  [{ listen: ["127.0.0.1:7000"] }, 'listen[0] is "127.0.0.1:7000", which is not a URL'],
  [{ listen: ["nats://127.0.0.1:1"] }, "has none of the schemes tcp, tls, ws, wss"],
  [{ peers: ["tcp://user:hidden@127.0.0.1"] }, 'peers[0] is "tcp://127.0.0.1", which has no port'],
  [{ listen: "tcp://127.0.0.1:0" }, "listen must be an array"],
  [{ listen: ["tls://127.0.0.1:0"] }, "needs tls: { cert, key }"],
  [{ listen, secret: "" }, "secret must be a string that is not empty"],
  [{ ports: [{}] }, "ports[0] must be a Port"],
])("the options %j are refused", async (options, message) => {
  await expect(createRuntime(options)).rejects.toThrow(message);
});

test("an address in use is an error that leaves nothing listening", async () => {
  const [taken] = (await start({ listen })).addresses;
  const free = `tcp://127.0.0.1:${await freePort()}`;
  await expect(createRuntime({ listen: [free, taken] })).rejects.toThrow(
    `cannot listen on ${taken}: listen EADDRINUSE`,
  );
  expect((await start({ listen: [free] })).addresses).toEqual([free]);
});
