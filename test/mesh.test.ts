import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:tls";
import { createRuntime, where } from "scel";
import { expect, test } from "vitest";
import {
  bus,
  certificate,
  eventually,
  freeBeacon,
  freePort,
  messagesOf,
  NATS,
  natsServer,
  OPENSSL,
  portOf,
  proxy,
  start,
} from "./servers.ts";

const listen = ["tcp://127.0.0.1:0"];
const everyone = { to: where`true` };
const populate = (...runtimes) => runtimes.map((runtime, n) => runtime.component({ id: `c${n}` }));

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
  const discovery = await freeBeacon();
  const [a, b, stranger] = await Promise.all(
    [{ listen }, {}, { listen, secret: "other" }].map((options) => start({ discovery, secret: "s", ...options })),
  );
  await eventually(() => [a.peers, b.peers]).toEqual([[b.id], [a.id]]);
  expect(stranger.peers).toEqual([]);
  await eventually(() => messagesOf(a)).toEqual([
    expect.stringContaining(`${discovery}: a runtime that calls itself ${stranger.id}, at 127.0.0.1, was refused`),
  ]);
});

test.skipIf(!OPENSSL)("a certificate that is not trusted is reported", async () => {
  const server = await start({ listen: ["tls://127.0.0.1:0"], tls: certificate() });
  const { peers, errors } = await start({ peers: server.addresses });
  expect([peers, errors.map(({ message }) => message)]).toEqual([
    [],
    [expect.stringMatching(/self.signed certificate/)],
  ]);
});

test.skipIf(!OPENSSL).each(["tls", "wss"])(
  "%s sends a host's name, and never an IP address, as SNI",
  async (scheme) => {
    const names = new Set();
    const SNICallback = (name, done) => done(null, void names.add(name));
    const port = await portOf(createTlsServer({ ...certificate(), SNICallback }));
    await start({ peers: ["localhost", "127.0.0.1"].map((host) => `${scheme}://${host}:${port}`) });
    expect([...names]).toEqual(["localhost"]);
  },
);

test("a ws URL's query and credentials reach the server, and no report", async () => {
  const requests = [];
  const gate = createServer(({ url, headers }, response) => {
    requests.push([url, Buffer.from(headers.authorization.replace("Basic ", ""), "base64").toString()]);
    response.writeHead(401).end();
  });
  const place = `127.0.0.1:${await portOf(gate)}/hub`;
  const runtime = await start({ peers: [`ws://ann:p%40ss%C3%A9@${place}?token=a%20b&x#part`] });
  expect(requests[0]).toEqual(["/hub?token=a%20b&x", "ann:p@ssé"]);
  expect(messagesOf(runtime)).toEqual([`ws://${place}: Unexpected server response: 401`]);
});

test("no URL's query or credentials are told to peers", async () => {
  const hidden = (url) => `${url.replace("//", "//ann:hidden@")}?key=hidden`;
  const { port, frames } = bus();
  const hub = await start({ listen: [hidden("ws://127.0.0.1:0/hub")], ports: [port()] });
  const urls = hub.addresses.map(hidden);
  const other = await start({ peers: urls, advertise: urls });
  await start({ ports: [port()] });
  await eventually(() => frames.join()).toContain(`"id":"${other.id}","addresses":["${hub.addresses[0]}"]`);
  expect([frames, hub.addresses].join()).not.toContain("hidden");
});

test.each([
  "ws://ann:hidden@127.0.0.1:99999/?key=hidden",
  "ws://ann:hid?den@127.0.0.1:1",
  "http://127.0.0.1:1/?key=a@hidden",
  "ann:hidden@127.0.0.1:1#hidden",
  "ws://ann:hidden@127.0.0.1:0/?key=hidden",
  new URL("ws://ann:hidden@127.0.0.1:0"),
])("the error for the URL %s keeps its secrets", async (url) => {
  const error = await createRuntime({ peers: [url] }).catch((caught) => caught);
  expect(error).toBeInstanceOf(TypeError);
  expect(error.message).not.toMatch(/hid|den|ann:/);
});

test("a port with the least maxFrame carries long tuples, and one that opens with less is refused and closed", async () => {
  const { port, frames } = bus();
  const [a] = populate(...(await Promise.all([0, 1].map(() => start({ ports: [{ ...port(), maxFrame: 1024 }] })))));
  expect(await a.put(["é".repeat(5000)], { to: "c1" })).toBe(1);
  expect(Math.max(...frames.map((frame) => Buffer.byteLength(frame)))).toBeLessThanOrEqual(1024);
  const radio = {
    open: async () => void Object.assign(radio, { maxFrame: 255 }),
    send() {},
    close: () => void Object.assign(radio, { closed: true }),
  };
  await expect(createRuntime({ ports: [radio] })).rejects.toThrow(
    "ports[0].maxFrame must be a number of at least 1024, not 255",
  );
  expect(radio.closed).toBe(true);
});

test.each([0, 1])("two runtimes on two ports turn to the other when port %i falls silent", async (n) => {
  const media = [bus(), bus()];
  let down;
  const ports = () =>
    media.map(({ port }, i) => {
      const { send, ...rest } = port();
      return { ...rest, send: (frame) => i !== down && send(frame) };
    });
  const [a] = populate(
    await start({ ports: ports(), sessionTimeout: 3000 }),
    await start({ ports: ports(), sessionTimeout: 3000 }),
  );
  await a.put(["before"], { to: "c1" });
  down = n;
  expect(await a.put(["after"], { to: "c1" })).toBe(1);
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
  ...[1023, 0, Number.NaN, "many"].map((maxFrame) => [
    { ports: [{ ...bus().port(), maxFrame }] },
    "ports[0].maxFrame must be a number of at least 1024",
  ]),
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
