import { once } from "node:events";
import { cpSync } from "node:fs";
import { createInterface } from "node:readline";
import fc from "fast-check";
import { Any, createAuthority, createRuntime, where } from "scel";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { coreOf } from "#agents";
import { divertWarnings } from "#base";
import { networkOf } from "#protocol";
import { NoiseHandshake, readCredential, Trust, toBase64 } from "#trust";
import { ACME, ANYTHING, AUTHORITY, holding } from "./credentials.ts";
import { folder } from "./processes.ts";
import { bus, eventually, freeBeacon, freePort, messagesOf, proxy, raw, start } from "./servers.ts";

const listen = ["tcp://127.0.0.1:0"];
const QUICK = { sessionTimeout: 1200 };
const meshOf = (runtime) => networkOf(coreOf(runtime)).mesh;

function changesOf(runtime) {
  const changes = [];
  runtime.events.subscribe(({ type, change, reason }) => type === "peer" && changes.push(reason ?? change));
  return changes;
}

/** Each starts two runtimes that can hear each other, the second with its own options. */
const MEDIA = [
  [
    "a connection",
    async (one, other) =>
      start({ listen, ...one }).then(async (a) => [a, await start({ peers: a.addresses, ...other })]),
  ],
  [
    "a shared medium",
    (one, other, { port } = bus()) => Promise.all([one, other].map((each) => start({ ports: [port()], ...each }))),
  ],
];

describe.each(MEDIA)("over %s, both sides hear", (_name, join) => {
  const stranger = createAuthority();
  test.each([
    ["the first has revoked the second", { revoked: ["acme"] }, {}, 'the credential "acme" is revoked'],
    ["the second has revoked the first", {}, { revoked: ["fleet"] }, 'the credential "fleet" is revoked'],
    ["an authority is unknown", {}, holding(ACME, stranger), "is from an authority that is not trusted"],
    [
      "one has a secret",
      {},
      { credential: undefined, authorities: undefined, secret: "x".repeat(16) },
      "the other has none",
    ],
  ])("that %s", async (_case, one, other, reason) => {
    const both = await join({ ...QUICK, ...holding(ANYTHING), ...one }, { ...QUICK, ...holding(ACME), ...other });
    for (const runtime of both) await eventually(() => messagesOf(runtime).join()).toContain(reason);
    expect(both.flatMap(({ peers }) => peers)).toEqual([]);
  });
});

test("two runtimes behind a hub hear of a refusal, and keep their sessions with the hub", async () => {
  const hub = await start({ listen, ...holding({ name: "hub" }) });
  const both = [{ ...holding(ANYTHING), revoked: ["acme"] }, holding(ACME)].map((each) =>
    start({ peers: hub.addresses, ...each }),
  );
  for (const runtime of await Promise.all(both)) {
    await eventually(() => messagesOf(runtime).join()).toContain('"acme" is revoked');
    expect(runtime.peers).toEqual([hub.id]);
  }
});

test("a refused runtime is tried again ever more seldom, and gets in once it is accepted", async () => {
  const { port, frames } = bus();
  const options = { sessionTimeout: 3000 };
  const home = await start({ ports: [port()], ...options, ...holding(ANYTHING), revoked: ["acme"] });
  const acme = await start({ ports: [port()], ...options, ...holding(ACME) });
  const began = Date.now();
  await new Promise((resolve) => setTimeout(resolve, 2000));
  expect(frames.filter((frame) => frame.includes('"step":1')).length).toBeLessThan(12 + (Date.now() - began) / 200);
  home.setTrust({ revoked: [] });
  await eventually(() => home.peers).toEqual([acme.id]);
});

test("a certificate without its key, or with another credential's id, lets nobody in", async () => {
  const home = await start({ listen, ...holding(ANYTHING) });
  const stolen = readCredential(holding(ANYTHING).credential, "it").credential;
  const prefix = vi.spyOn(Trust, "prefixOf").mockReturnValueOnce(Trust.prefixOf(stolen));
  await start({ peers: home.addresses, ...holding(ACME) });
  prefix.mockRestore();
  const port = await freePort();
  const thief = await start({ peers: [`tcp://127.0.0.1:${port}`], ...holding(ANYTHING) });
  meshOf(thief).identity.trust.own.credential = stolen;
  const second = await start({ listen: [`tcp://127.0.0.1:${port}`], ...holding(ANYTHING) });
  await eventually(() => messagesOf(second).join()).toContain('it lacks the key of the credential "fleet"');
  expect(messagesOf(home).join()).toContain('its id is not one that the credential "acme" gives');
  expect([home.peers, second.peers]).toEqual([[], []]);
});

test("expiry and revocation end an open session, and return its loans", async () => {
  const home = await start({ listen, ...QUICK, ...holding(ANYTHING) });
  const queue = home.component({ id: "queue", tuples: [["job"]] });
  const changes = changesOf(home);
  for (const expires of [1500, undefined]) {
    const trust = holding({ ...ACME, expires });
    const acme = await start({ peers: home.addresses, ...QUICK, ...trust });
    const work = () => {
      if (expires === undefined) home.setTrust({ revoked: [readCredential(trust.credential, "it").credential.serial] });
      return new Promise(() => {});
    };
    await expect(acme.component({ id: "acme-1" }).take(["job"], work, { from: "queue" })).rejects.toThrow(
      /expired at|is revoked/,
    );
    expect(await queue.qry(["job"])).toEqual(["job"]);
    await acme.close();
  }
  expect(changes).toEqual([
    "joined",
    expect.stringContaining('"acme" expired at'),
    "joined",
    'the credential "acme" is revoked',
  ]);
  await start({ peers: home.addresses, ...holding(ACME) });
  expect(home.peers).toHaveLength(1);
  const expired = holding({ ...ACME, expires: 1 });
  await queue.sleep(20);
  await expect(createRuntime(expired)).rejects.toThrow('the credential "acme" expired at');
});

/** Takes the steps while puts flow between two runtimes, which must keep their one session. */
async function rotate(first, steps) {
  const home = await start({ listen, ...QUICK, ...first[0] });
  const away = await start({ peers: home.addresses, ...QUICK, ...first[1] });
  const [queue, sender] = [home.component({ id: "queue" }), away.component({ id: "acme-1" })];
  const changes = [home, away].map(changesOf);
  let sent = 0;
  for (const step of [...steps, () => {}]) {
    step(home, away);
    for (const end = sender.now() + 350; sender.now() < end; await sender.sleep(5))
      await sender.put([sent++], { to: "queue" });
  }
  expect([changes, await queue.qryAll([Any])]).toEqual([[[], []], Array.from({ length: sent }, (_, n) => [n])]);
  return { home, away };
}

test("credentials and their authority rotate within one session", async () => {
  const next = createAuthority();
  const each =
    (options) =>
    (...both) =>
      both.map((runtime) => runtime.setTrust(options));
  const renew = (runtime, terms) => runtime.setTrust({ credential: holding(terms, next).credential });
  const { away } = await rotate(
    [holding(ANYTHING), holding(ACME)],
    [
      // This one comes too early, and is refused until the authority is known.
      (_home, away) => renew(away, ACME),
      each({ authorities: [AUTHORITY.publicKey, next.publicKey] }),
      (home) => renew(home, ANYTHING),
      each({ authorities: [next.publicKey] }),
    ],
  );
  expect(() => renew(away, { ...ACME, ids: ["*"] })).toThrow("needs a restart");
  expect(() => away.setTrust({ secret: "x" })).toThrow("never both");
});

test("secrets rotate within one session, and the old one then opens nothing", async () => {
  const [old, next] = ["old", "next"].map((word) => word.repeat(8));
  const both = (secret) => [(home) => home.setTrust({ secret }), (_home, away) => away.setTrust({ secret })];
  const { home } = await rotate(
    [{ secret: old }, { secret: old }],
    [...both([old, next]), ...both([next, old]), ...both(next)],
  );
  const late = await start({ peers: home.addresses, secret: old });
  expect([late.peers, messagesOf(late).join()]).toEqual([[], expect.stringContaining("do not share one secret")]);
});

test("a short secret gets a warning that does not repeat it", async () => {
  const warnings = [];
  onTestFinished(divertWarnings((message) => warnings.push(message)));
  await start({ secret: "x".repeat(16) });
  await start({ secret: ["x".repeat(16), "hunter2"] });
  expect(warnings).toEqual([expect.stringMatching(/^a secret of under 16 characters(?!.*hunter2)/)]);
});

test("a durable runtime resumes its sessions with a new credential, but not with other rights", async () => {
  const options = { listen: [`tcp://127.0.0.1:${await freePort()}`], store: folder() };
  const crash = (runtime) => {
    networkOf(coreOf(runtime)).silence();
    vi.spyOn(networkOf(coreOf(runtime)), "close").mockResolvedValue();
    return runtime.close();
  };
  let home = await start({ ...options, ...holding(ACME) });
  const changes = changesOf(await start({ peers: options.listen, ...holding(ANYTHING) }));
  for (const [terms, count] of [
    [ACME, 1],
    [{ ...ACME, ids: ["queue"] }, 3],
  ]) {
    await crash(home);
    home = await start({ ...options, ...holding(terms) });
    await eventually(() => changes).toHaveLength(count);
  }
  expect(changes).toEqual(["restarted", "its rights have changed", "joined"]);
});

test("a hub reads nothing of what it passes on, and nothing that it changes, repeats or makes up counts", async () => {
  const hub = await start({ listen, ...holding({ name: "hub" }) });
  const { routes } = meshOf(hub);
  const send = routes.send.bind(routes);
  const seen = [];
  const random = fc.sample(fc.nat(), { seed: 1, numRuns: 5000 });
  vi.spyOn(routes, "send").mockImplementation((to, text, except) => {
    if (except === undefined) return send(to, text);
    const frame = JSON.parse(text);
    const body = Buffer.from(frame.body, "base64url");
    const at = random[seen.push(text, body.toString("latin1"))] % body.length;
    const forgeries = [
      { ...frame, body: body.with(at, body[at] ^ 4).toString("base64url") },
      { ...frame, from: hub.id },
      { ...frame, n: frame.n + 1 },
      { v: 1, kind: "data", from: frame.from, to, hops: 1, stream: "", n: 9e9, ack: 0, bye: "forged" },
    ];
    // A changed first message could only stall that handshake, which a hub can do anyway.
    if (frame.kind === "sealed") for (const forged of forgeries.slice(0, 3)) send(to, JSON.stringify(forged));
    const own = meshOf(hub).wrap(to, JSON.stringify(forgeries[3]), { order: 0 });
    send(to, own.replace(/}$/, ',"hops":1}'));
    return send(to, text) && send(to, text);
  });
  const [home, away] = [
    await start({ peers: hub.addresses, ...holding(ANYTHING) }),
    await start({ peers: hub.addresses, ...holding(ACME) }),
  ];
  const changes = changesOf(home);
  const [queue, vehicle] = [home.component({ id: "queue" }), away.component({ id: "acme-1" })];
  for (let n = 0; n < 20; n++) await vehicle.put(["confidential", n], { to: "queue" });
  expect(await vehicle.qryAll(["confidential", Any], { from: "queue" })).toHaveLength(20);
  expect([(await queue.qryAll([Any, Any])).length, changes.filter((each) => each !== "joined")]).toEqual([20, []]);
  expect(seen.length).toBeGreaterThan(80);
  expect(seen.join()).not.toMatch(/confidential|queue|acme|vehicle|fleet|certificate/);
});

test("a peer that claims a link which it does not have cannot cut two others off", async () => {
  const hub = await start({ listen, ...holding({ name: "hub" }) });
  const liar = await start({ listen, advertise: [], ...holding(ACME) });
  const far = await start({ peers: hub.addresses, ...holding(ANYTHING) });
  const bait = await proxy(`tcp://127.0.0.1:${await freePort()}`);
  vi.spyOn(meshOf(liar).routes, "neighbours").mockReturnValue([{ id: far.id, addresses: [bait.url] }]);
  const { routes } = meshOf(liar);
  const send = routes.send.bind(routes);
  vi.spyOn(routes, "send").mockImplementation((to, text, except) => except === undefined && send(to, text));
  const gate = await proxy(hub.addresses[0]);
  const near = await start({ peers: [liar.addresses[0], gate.url], ...QUICK, ...holding(ANYTHING) });
  far.component({ id: "far" });
  const self = near.component({ id: "near" });
  for (let n = 0; n < 20; n++) await self.put([n], { to: "far" });
  expect(bait.connections).toBe(0);
});

test("runtimes with credentials find each other by beacon, and notice a twin", async () => {
  const discovery = await freeBeacon();
  const both = await Promise.all([ANYTHING, ACME].map((terms) => start({ listen, discovery, ...holding(terms) })));
  await eventually(() => both[0].peers).toEqual([both[1].id]);
  const { port } = bus();
  const store = folder();
  await (await start({ store })).close();
  const copy = folder();
  cpSync(store, copy, { recursive: true });
  const twins = await Promise.all(
    [store, copy].map((each) => start({ store: each, ports: [port()], ...QUICK, ...holding(ACME) })),
  );
  for (const twin of twins)
    await eventually(() => messagesOf(twin).join()).toContain("another live runtime has this runtime's id");
});

test("sessions begin and go on over a medium that loses, repeats, cuts off and garbles a third of the frames", async () => {
  const { port } = bus();
  const draws = fc.sample(fc.tuple(fc.integer({ min: 0, max: 11 }), fc.nat(), fc.string({ maxLength: 4 })), {
    seed: 2,
    numRuns: 4096,
    unbiased: true,
  });
  let drawn = 0;
  const noisy = (inner = port()) => ({
    ...inner,
    send(frame) {
      const [fate, place, noise] = draws[drawn++ % draws.length];
      const at = place % frame.length;
      const body = (text) =>
        frame.replace(/"body":"([\w-]*)"/, (_, old) => `"body":"${text(old, place % (old.length + 1))}"`);
      const forms = [
        [],
        [frame.slice(0, at) + noise + frame.slice(at + 1)],
        [body((old, cut) => old.slice(0, cut))],
        [frame.slice(0, at), body((old, cut) => `${old.slice(0, cut)}A${old.slice(cut + 1)}`), frame, frame],
      ];
      for (const form of forms[fate] ?? [frame]) inner.send(form);
    },
  });
  const all = await Promise.all(
    [0, 1, 2].map(() => start({ ports: [noisy()], sessionTimeout: 3000, ...holding(ANYTHING) })),
  );
  const [a, , c] = all.map((runtime, n) => runtime.component({ id: "abc"[n] }));
  await Promise.all(Array.from({ length: 50 }, (_, n) => a.put([n], { to: "c" })));
  expect(await c.qryAll([Any])).toEqual(Array.from({ length: 50 }, (_, n) => [n]));
  await eventually(() => all.map(({ peers }) => peers.length)).toEqual([2, 2, 2]);
  expect(await a.put(["all"], { to: where`true` })).toBe(2);
});

test("malformed handshakes cost a stranger its connection, and nobody else anything", async () => {
  const home = await start({ listen, ...holding(ANYTHING) });
  const away = await start({ peers: home.addresses, ...holding(ACME) });
  const changes = changesOf(home);
  const bytes = fc.uint8Array({ maxLength: 120, size: "max" }).map((data) => Buffer.from(data).toString("base64url"));
  const either = (usual) =>
    fc.oneof({ weight: 9, arbitrary: usual }, fc.jsonValue({ maxDepth: 1 }), fc.constant({ toString: 1 }));
  const frame = fc.record({
    v: either(fc.constantFrom(2, 2, 2, 1)),
    kind: fc.constantFrom("shake", "shake", "sealed", "announce", "hello"),
    from: either(fc.constantFrom(away.id, home.id, "stranger")),
    to: fc.constant(home.id),
    life: fc.constant("life"),
    tunnel: either(fc.constantFrom("t1", "t2")),
    step: either(fc.constantFrom(1, 2, 3)),
    n: either(fc.nat()),
    body: either(bytes),
  });
  for (const frames of fc.sample(fc.array(frame, { minLength: 1, maxLength: 6 }), { seed: 3, numRuns: 150 })) {
    const { socket, closed } = await raw(home.addresses[0]);
    socket.resume().end(`${frames.map((each) => JSON.stringify(each)).join("\n")}\n`);
    await closed;
  }
  home.component({ id: "queue" });
  expect([await away.component({ id: "acme-1" }).put(["x"], { to: "queue" }), changes]).toEqual([1, []]);
});

test("a stranger who completes a handshake with anything but a good certificate is refused", async () => {
  const home = await start({ listen, ...holding(ANYTHING) });
  const { credential, keys } = readCredential(holding(ACME).credential, "it");
  const { certificate } = credential;
  const from = `${Trust.prefixOf(credential)}x`;
  const damaged = fc.tuple(fc.nat(certificate.length - 3), fc.boolean()).map(([at, cut]) => ({
    certificate:
      certificate.slice(0, at) + (cut ? "" : `${certificate[at] === "A" ? "B" : "A"}${certificate.slice(at + 1)}`),
    life: "life",
  }));
  const odd = fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.constant({ toString: 1 }));
  const payloads = fc.oneof(
    fc.string(),
    fc.json(),
    ...[damaged, fc.record({ certificate: fc.constant(certificate), refusal: odd })].map((each) =>
      each.map((value) => JSON.stringify(value)),
    ),
  );
  const offer = async (payload, tunnel) => {
    const { socket, closed } = await raw(home.addresses[0]);
    const noise = new NoiseHandshake(true, keys, Buffer.from(`scel 2 ${from} ${home.id} ${tunnel}`));
    const send = (step, text) =>
      socket.write(
        `${JSON.stringify({ v: 2, kind: "shake", from, to: home.id, tunnel, step, body: toBase64(noise.write(Buffer.from(text))) })}\n`,
      );
    send(1, "");
    const [line] = await once(createInterface(socket), "line");
    noise.read(Buffer.from(JSON.parse(line).body, "base64url"));
    send(3, payload);
    socket.end();
    await closed;
    return meshOf(home).credentialOf(from)?.name;
  };
  for (const [n, payload] of fc.sample(payloads, { seed: 4, numRuns: 120 }).entries())
    expect(await offer(payload, `t${n}`), payload).toBeUndefined();
  expect(await offer(JSON.stringify({ certificate, life: "life" }), "good")).toBe("acme");
});

test.each([
  [{ credential: holding(ACME).credential }, "needs authorities"],
  [{ revoked: ["acme"] }, "need a credential"],
  [{ ...holding(ACME), ports: [{ ...bus().port(), maxFrame: 2048 }] }, "credentials need frames of 4096 bytes"],
  [{ name: "" }, "name must be a string of 1 to 64"],
  [{ logger: console.log }, "logger must have the methods"],
])("bad options are refused: case %#", async (options, message) => {
  await expect(createRuntime(options)).rejects.toThrow(message);
});
