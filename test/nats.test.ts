import { createServer } from "node:net";
import { join } from "node:path";
import { createRuntime } from "scel";
import { describe, expect, test } from "vitest";
import { credsUser, nkeyUser } from "./nats-users.ts";
import { folder, ROOT, run, SCEL } from "./processes.ts";
import {
  certificate,
  child,
  eventually,
  messagesOf,
  NATS,
  natsServer,
  OPENSSL,
  portOf,
  proxy,
  serve,
  start,
} from "./servers.ts";

const sessionTimeout = 4500;

/** Two runtimes that have met. `expectUnbroken` shows that a put still arrives, in the session that they began with. */
async function pair(first, second = first) {
  const [a, b] = [await start(first), await start(second)];
  const [holder, actor] = [a.component({ id: "a" }), b.component({ id: "b" })];
  await actor.put(["first"], { to: "a", timeout: 20_000 });
  const changes = [];
  for (const { events } of [a, b]) events.subscribe((event) => event.type === "peer" && changes.push(event));
  const expectUnbroken = async (tuples = [["next", ""]]) => {
    await Promise.all(tuples.map((tuple) => actor.put(tuple, { to: "a", timeout: 30_000 })));
    expect(await holder.getAll([String, String])).toHaveLength(tuples.length);
    expect([changes, a.errors, b.errors]).toEqual([[], [], []]);
  };
  return { a, b, actor, expectUnbroken };
}

/** Two servers that have found each other. */
async function cluster(config = "", settings = "") {
  const section = (more) => `${config}\ncluster { name: c, listen: "127.0.0.1:-1"\n${settings}\n${more} }`;
  const first = await natsServer(undefined, section(""));
  const listening = () => first.lines.find((line) => line.includes("Listening for route"));
  await eventually(listening).toBeDefined();
  const second = await natsServer(undefined, section(`routes: ["nats://${/127\.0\.0\.1:\d+/.exec(listening())[0]}"]`));
  await eventually(() => first.lines.join()).toContain("Route connection created");
  return [first, second];
}

/** The configuration of a server that shows a certificate, and perhaps wants one from its clients. */
function secured({ cert, key }, clients) {
  const path = folder({ cert, key, ca: clients?.cert ?? cert });
  return `tls { cert_file: "${path}/cert", key_file: "${path}/key", ca_file: "${path}/ca", verify: ${!!clients} }`;
}

/** Listens on loopback, and says only `greeting`. */
async function mute(greeting) {
  const [open, made] = [new Set(), []];
  const server = createServer((socket) => {
    open.add(socket);
    made.push(socket);
    socket.on("error", () => {}).on("close", () => open.delete(socket));
    socket.resume().write(greeting);
  });
  return { open, made, url: `nats://127.0.0.1:${await portOf(server)}` };
}

describe.skipIf(!NATS)("failover", () => {
  test("a connection that stalls with data queued is dialled again", async () => {
    const { url } = await natsServer();
    const relay = await proxy(url);
    const { expectUnbroken } = await pair({ peers: [url], sessionTimeout }, { peers: [relay.url], sessionTimeout });
    relay.stall();
    await expectUnbroken(Array.from({ length: 20 }, () => ["big", "x".repeat(400_000)]));
    expect(relay.connections).toBeGreaterThan(1);
  });

  test.each([
    ["SIGKILL", 0],
    ["SIGKILL", 1],
    ["SIGSTOP", 0],
    ["SIGSTOP", 1],
  ])("sessions outlive %s to listed server %i of a cluster that tells of none", async (signal, victim) => {
    const servers = await cluster("", "no_advertise: true");
    const { expectUnbroken } = await pair({ peers: servers.map(({ url }) => url), sessionTimeout });
    servers[victim].process.kill(signal);
    await expectUnbroken();
  });

  test.each(["SIGKILL", "SIGSTOP"])(
    "after %s to the only listed server, one that it told of is used",
    async (signal) => {
      const [listed] = await cluster('authorization { token: "t" }');
      const { expectUnbroken } = await pair({ peers: [`${listed.url.replace("//", "//t@")}/name`], sessionTimeout });
      listed.process.kill(signal);
      await expectUnbroken();
    },
  );

  test.skipIf(!OPENSSL)(
    "a server that was told of by its IP address may show the listed name's certificate",
    async () => {
      const tls = certificate("DNS:localhost");
      const [listed] = await cluster(secured(tls));
      const { expectUnbroken } = await pair({ peers: [listed.url.replace("127.0.0.1", "localhost")], tls });
      await listed.kill();
      await expectUnbroken();
    },
  );

  test.each([0, 1])(
    "when only one runtime loses server %i of two unrelated ones, both turn to the other",
    async (n) => {
      const urls = [(await natsServer()).url, (await natsServer()).url];
      const relay = await proxy(urls[n]);
      const { expectUnbroken } = await pair(
        { peers: urls, sessionTimeout },
        { peers: urls.with(n, relay.url), sessionTimeout },
      );
      relay.close();
      await expectUnbroken();
    },
  );

  test("two runtimes that lose their server turn to a hub that both have dialled", async () => {
    const server = await natsServer();
    const hub = await start({ listen: ["tcp://127.0.0.1:0"] });
    const relay = await proxy(hub.addresses[0]);
    relay.rewrite = () => "";
    const [a, b] = [await start({ peers: [server.url, hub.addresses[0]] }), start({ peers: [server.url, relay.url] })];
    // They meet on NATS first, so that it is their route.
    await eventually(() => a.peers).toHaveLength(2);
    relay.rewrite = (chunk) => chunk;
    relay.cut();
    const actor = (await b).component({ id: "b" });
    await eventually(() => hub.peers).toHaveLength(2);
    a.component({ id: "a" });
    await server.kill();
    expect(await actor.put(["t"], { to: "a", timeout: 25_000 })).toBe(1);
  });
});

describe.skipIf(!NATS)("what the server refuses", () => {
  const permit = (permissions) =>
    `authorization { users: [{ user: a, password: p, permissions: { ${permissions} } }] }`;

  test.each([
    [permit('publish: "app.>"'), 'Permissions Violation for Publish to "scel.closed.all"'],
    [permit('subscribe: { deny: "scel.*.all" }'), 'Permissions Violation for Subscription to "scel.closed.all"'],
    ["max_connections: 1", "maximum connections exceeded"],
    ["max_subscriptions: 1", "maximum subscriptions exceeded"],
    ["max_payload: 512", "its max_payload is 512, and must be at least 1024"],
  ])("%s is reported once", async (config, reason) => {
    const { url } = await natsServer(undefined, config);
    const options = { peers: [`${url.replace("//", "//a:p@")}/closed`], sessionTimeout: 3000 };
    await start(options);
    const runtime = await start(options);
    await eventually(() => runtime.errors).not.toEqual([]);
    await runtime.component({ id: "c" }).sleep(700);
    expect(messagesOf(runtime)).toEqual([`${url}/closed: ${reason}`]);
  });

  test("a frame that was packed for a higher max_payload is reported once, with the new limit", async () => {
    const server = await natsServer();
    const { b, actor } = await pair({ peers: [server.url] });
    await server.kill();
    actor.put(["x".repeat(50_000)], { to: "a" }).catch(() => {});
    await natsServer(new URL(server.url).port, "max_payload: 2048");
    await eventually(() => messagesOf(b)).toEqual([expect.stringContaining("its max_payload is now 2048")]);
  });
});

describe("a server that does not answer", () => {
  test.skipIf(!NATS)("does not keep the process alive after the runtime has closed", async () => {
    const server = await natsServer();
    const source = `import { createRuntime } from "scel";
      const options = { peers: ["${server.url}"], sessionTimeout: 1500 };
      const runtimes = [await createRuntime(options), await createRuntime(options)];
      const [a] = ["a", "b"].map((id, i) => runtimes[i].component({ id }));
      await a.put(["first"], { to: "b" });
      process.kill(${server.process.pid}, "SIGSTOP");
      for (let n = 0; n < 20; n++) a.put(["x".repeat(400_000)], { to: "b" }).catch(() => {});
      await a.sleep(1000);
      await Promise.all(runtimes.map((runtime) => runtime.close()));`;
    expect(await run(process.execPath, ["--input-type=module", "-e", source], ROOT)).toMatchObject({
      status: 0,
      stderr: "",
    });
  });

  test("is left no socket by a try that has timed out, or by one that the closing ends", async () => {
    const servers = [await mute(""), await mute('INFO {"max_payload":4096,"tls_required":true}\r\n')];
    const runtime = await start({ peers: servers.map(({ url }) => url) });
    await eventually(() => servers.map(({ open, made }) => made.length > 1 && open.size)).toEqual([1, 1]);
    await runtime.close();
    await eventually(() => servers.map(({ open }) => open.size)).toEqual([0, 0]);
    expect(runtime.errors).toEqual([]);
  });
});

test.each([
  ["SSH-2.0-OpenSSH\r\n", "it does not speak the NATS protocol"],
  ["INFO {\r\n", "a server's INFO is not JSON"],
  ["INFO {}\r\n", "INFO must have required property 'max_payload'"],
])("a server that says %j is reported", async (greeting, reason) => {
  const { url } = await mute(greeting);
  expect(messagesOf(await start({ peers: [url] }))).toEqual([`${url}: ${reason}`]);
});

describe.skipIf(!NATS || !OPENSSL)("TLS", () => {
  test.each([
    ["IP:127.0.0.1", "127.0.0.1", "localhost"],
    ["DNS:localhost", "localhost", "127.0.0.1"],
  ])("a certificate for %s is good for %s, and not for %s", async (name, right, wrong) => {
    const own = certificate(name);
    const { url } = await natsServer(undefined, secured(own));
    const at = (host) => ({ peers: [url.replace("127.0.0.1", host)], tls: { ca: own.ca } });
    await (await pair(at(right))).expectUnbroken();
    const refused = await start(at(wrong));
    expect([refused.peers, messagesOf(refused)]).toEqual([[], [expect.stringContaining("does not match")]]);
  });

  test("with ca, a server without TLS is sent no password", async () => {
    const relay = await proxy((await natsServer()).url);
    const runtime = await start({ peers: [relay.url.replace("//", "//a:p@")], tls: certificate() });
    expect([messagesOf(runtime), relay.sent]).toEqual([[`${relay.url}: it does not offer TLS`], []]);
  });

  test("a certificate to listen with does not make TLS a must", async () => {
    const { cert, key } = certificate();
    await (await pair({ peers: [(await natsServer()).url], tls: { cert, key } })).expectUnbroken();
  });

  test("a client's certificate that is missing or not trusted is reported in words", async () => {
    const own = certificate();
    const { url } = await natsServer(undefined, secured(own, certificate()));
    for (const client of [{}, certificate()]) {
      const runtime = await start({ peers: [url], tls: { ...client, ca: own.ca } });
      await eventually(() => messagesOf(runtime)).toEqual([expect.stringContaining("it wants a client certificate")]);
    }
  });

  test("a client's certificate is shown without ca", async () => {
    const [own, client] = [certificate(), certificate()];
    const { url } = await natsServer(undefined, secured(own, client));
    const runtime = await start({ peers: [url], tls: { ...client, ca: own.ca } });
    const cwd = folder({ "idle.js": "export default () => {};", cert: client.cert, key: client.key, ca: own.ca });
    const env = { NODE_EXTRA_CA_CERTS: join(cwd, "ca") };
    const { id } = await serve("idle.js", ["--peer", url, "--cert", "cert", "--key", "key"], { cwd, env });
    await eventually(() => runtime.peers).toEqual([id]);
  });
});

describe("natsLogin", () => {
  const users = [
    ["an nkey", nkeyUser],
    ["a credentials file", credsUser],
  ];

  test.skipIf(!NATS).each(users)("%s admits its user, however it was saved, and no other", async (_name, make) => {
    const { login, config } = make();
    const peers = [(await natsServer(undefined, config)).url];
    const fromWindows = Buffer.from(`\ufeff${login.trim().replaceAll("\n", "\r\n")}`);
    await (await pair({ peers, natsLogin: login }, { peers, natsLogin: fromWindows })).expectUnbroken();
    for (const natsLogin of [make().login, undefined])
      expect(messagesOf(await start({ peers, natsLogin }))).toEqual([`${peers[0]}: Authorization Violation`]);
  });

  test.skipIf(!NATS)("scel serve and scel worker take its file", async () => {
    const { login, config } = credsUser();
    const { url } = await natsServer(undefined, config);
    const cwd = folder({ "idle.js": "export default () => {};", "user.creds": login });
    const flags = ["--peer", url, "--nats-login", "user.creds"];
    const runtime = await start({ peers: [url], natsLogin: login });
    await serve("idle.js", flags, { cwd });
    child(process.execPath, [SCEL, "worker", "jobs", "--workers", "1", ...flags], { cwd });
    await eventually(() => runtime.peers).toHaveLength(2);
  });

  test.each([
    ["a path", "./user.creds", "must be the text of a .creds file or a user's nkey seed"],
    ["a seed that is cut off", nkeyUser().login.slice(0, 40), "is damaged"],
    ["a number", 7, "natsLogin must be text or bytes, not 7"],
  ])("%s is refused, and not repeated", async (_name, natsLogin, message) => {
    const { url } = await mute("");
    const error = await createRuntime({ peers: [url], natsLogin }).catch((caught) => caught);
    expect(error.message).toContain(message);
    expect(error.message).not.toMatch(/SU[A-Z2-7]|user\.creds/);
  });
});
