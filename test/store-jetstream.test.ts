// A store on one real nats-server. The tests with three are in failover.test.ts.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { actuator, createRuntime, StoppedError, StoreError } from "scel";
import { serveAdmin } from "scel/admin";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { ACME, AUTHORITY, holding } from "./credentials.ts";
import { jetStream, patiently } from "./jetstream.ts";
import { nkeyUser } from "./nats-users.ts";
import { folder, SCEL, scel } from "./processes.ts";
import { certificate, child, freePort, NATS, OPENSSL, proxy, start } from "./servers.ts";

const QUEUE = { id: "queue", durable: true };
const EMPTY = new Uint8Array();

let server;

function recorder() {
  const lines = [];
  const at = (level) => (fields, message) => lines.push({ level, ...fields, message });
  const logger = { info: at("info"), warn: at("warn"), error: at("error") };
  return { lines, logger, logs: (event) => patiently(() => expect(lines.map((line) => line.event)).toContain(event)) };
}

async function tuplesIn(store, template) {
  const runtime = await start({ store });
  return runtime
    .component(QUEUE)
    .qryAll(template)
    .finally(() => runtime.close());
}

/** Closes a runtime that has put these tuples. */
async function fill(store, tuples) {
  const runtime = await start({ store });
  const queue = runtime.component(QUEUE);
  for (const tuple of tuples) await queue.put(tuple);
  await runtime.close();
}

/** Publishes what `change` makes of the last message's head, as its holder's next message. */
const forge = (name, change, body = "") =>
  server.manage(async (manager) => {
    const last = await manager.streams.getMessage(`scel-${name}`, { last_by_subj: ">" });
    const head = { ...JSON.parse(last.string().split("\n")[0]), seq: last.seq + 1, ...change };
    await manager.jetstream().publish(`scel-store.${name}.0`, `${JSON.stringify(head)}\n${body}`);
  });

describe.skipIf(!NATS)("a store on JetStream", () => {
  beforeAll(async () => {
    server = await jetStream(1, "max_payload: 65536");
  });
  afterAll(() => server.close());

  test("has one holder, and a standby takes over as the same runtime when that one closes", async () => {
    const store = server.url("held");
    await expect(createRuntime({ store, signal: AbortSignal.abort("no") })).rejects.toBe("no");
    const first = await start({ store, name: "a" });
    await expect(createRuntime({ store })).rejects.toEqual(
      new StoreError(`the store ${store} is locked: runtime a has it open`),
    );
    await first.close();

    // Were the lease waited out, the test would time out.
    const holder = await start({ store, name: "b", storeTimeout: 3_600_000 });
    await holder.component(QUEUE).put(["job", "é\t\n\u{1F600}\ud800"]);
    const [quitter, { logger, lines, logs }] = [new AbortController(), recorder()];
    const quitting = createRuntime({ store, standby: true, signal: quitter.signal });
    const waiting = start({ store, standby: true, logger });
    await logs("standby");
    quitter.abort("enough");
    await expect(quitting).rejects.toBe("enough");
    await holder.close();
    const standby = await waiting;
    expect(standby.id).toBe(holder.id);
    expect(await standby.component(QUEUE).qryAll(["job", String])).toEqual([["job", "é\t\n\u{1F600}\ud800"]]);
    expect(lines.map(({ message }) => message)).toEqual([
      `standing by for the store ${store}, which runtime b holds`,
      `took over the store ${store} from runtime b, which has closed it`,
    ]);
  });

  test("a holder that is cut off answers nothing, and stops in silence when it finds that it was deposed", async () => {
    const [relay, { logger, lines, logs }, deposals] = [await proxy(`nats://${server.hosts[0]}`), recorder(), []];
    const onDeposed = (error) => deposals.push(error);
    const old = await start({
      store: `${relay.url}/cut`,
      storeTimeout: 500,
      listen: ["tcp://127.0.0.1:0"],
      logger,
      onDeposed,
    });
    const actuators = [actuator(["drive"], (tuple) => heard.push(tuple))];
    const queue = old.component({ ...QUEUE, tuples: [["state", "old"]], actuators });
    const admin = await serveAdmin(old, { listen: "127.0.0.1:0" });
    onTestFinished(() => admin.close());
    const address = `tcp://127.0.0.1:${await freePort()}`;
    const peer = await start({ peers: [...old.addresses, address] });
    const client = peer.component({ id: "client" });
    const [changes, heard] = [[], []];
    peer.events.subscribe(({ type, change }) => type === "peer" && changes.push(change));
    queue.watch(["state", String]).subscribe((tuple) => heard.push(tuple));
    expect(await client.qry(["state", String], { from: "queue" })).toEqual(["state", "old"]);

    const list = () => fetch(new URL("api/v1/components/queue/tuples", admin.url));
    await patiently(async () => expect(await (await list()).text()).toContain('"old"'));

    relay.rewrite = () => EMPTY;
    lines.length = 0;
    await logs("store");
    const local = Promise.allSettled([
      queue.qry(["state", String]),
      queue.tryQry(["absent"]),
      queue.put(["drive"]),
      queue.put(["state", "unsaved"]),
      queue.take(["state", String], (tuple) => heard.push(tuple)),
    ]);
    const listing = list();
    const census = await fetch(new URL("api/v1/peers", admin.url));
    expect([census.status, (await census.json()).detail]).toEqual([503, expect.stringContaining("is not sure")]);
    const remote = client.qry(["state", String], { from: "queue" });
    const holder = await start({ store: server.url("cut"), standby: true, name: "b", listen: [address] });
    const successor = holder.component({ ...QUEUE });
    await Promise.all([successor.get(["state", "old"]), successor.put(["state", "new"])]);
    expect(await remote).toEqual(["state", "new"]);
    expect(await (await listing).text()).toContain("is not sure");

    relay.rewrite = (chunk) => chunk;
    relay.cut();
    await logs("deposed");
    expect((await local).map(({ status }) => status)).toEqual(Array(5).fill("rejected"));
    await old.close();
    expect(deposals).toEqual([new StoreError(`the store ${relay.url}/cut was taken over by runtime b`)]);
    await expect(queue.qry(["state", String])).rejects.toEqual(
      new StoppedError(`the runtime has stopped, since ${deposals[0].message}`),
    );
    expect(await client.qryAll(["state", String], { from: "queue" })).toEqual([["state", "new"]]);
    expect([heard, changes]).toEqual([[], ["restarted"]]);
  });

  test("a commit whose acknowledgement is lost is stored once, and its holder carries on", async () => {
    const relay = await proxy(`nats://${server.hosts[0]}`);
    const runtime = await start({ store: `${relay.url}/lost`, storeTimeout: 3_600_000 });
    const queue = runtime.component(QUEUE);
    await queue.put(["job", 0]);
    const before = (await server.info("lost")).state.last_seq;
    // The answer goes to an inbox that nobody has.
    relay.rewrite = (chunk) => {
      if (chunk.includes("tuple/")) relay.rewrite = (each) => each;
      return Buffer.from(chunk.toString("latin1").replace("_INBOX.", "_OTHER."), "latin1");
    };
    await queue.put(["job", 1]);
    await queue.put(["job", 2]);
    expect((await server.info("lost")).state.last_seq).toBe(before + 2);
    await runtime.close();
    expect(await tuplesIn(server.url("lost"), ["job", Number])).toEqual([0, 1, 2].map((n) => ["job", n]));
  });

  test("a commit larger than max_payload is all or nothing, and a close without servers says what was not saved", async () => {
    const relay = await proxy(`nats://${server.hosts[0]}`);
    const runtime = await createRuntime({ store: `${relay.url}/large`, storeTimeout: 500, onError() {} });
    const queue = runtime.component(QUEUE);
    const text = "ü€".repeat(20_000);
    const putAll = (round) => Promise.all([0, 1, 2].map((n) => queue.put(["big", round, n, text])));
    await putAll("whole");
    let room = 200_000;
    relay.rewrite = (chunk) => {
      room -= chunk.length;
      return room > 0 ? chunk : EMPTY;
    };
    const failure = putAll("torn").catch((error) => error);
    await patiently(() => expect(room).toBeLessThan(0));
    await runtime.close().catch(() => {});
    expect(await failure).toEqual(
      new StoreError(`the store ${relay.url}/large cannot be written: its servers do not answer`),
    );
    const last = await server.manage(({ streams }) => streams.getMessage("scel-large", { last_by_subj: ">" }));
    expect(last.string()).toContain('"kind":"part"');
    await fill(server.url("large"), [["big", "later", 0, ""]]);
    expect(await tuplesIn(server.url("large"), ["big", String, Number, String])).toEqual([
      ...[0, 1, 2].map((n) => ["big", "whole", n, text]),
      ["big", "later", 0, ""],
    ]);
  });

  test("the stream's size follows the live tuples, and not the history", async () => {
    const store = server.url("compact");
    const runtime = await start({ store });
    const queue = runtime.component(QUEUE);
    const [live, text] = [[], "x".repeat(1000)];
    for (let n = 0; n < 12_000; n += 100) {
      const added = Array.from({ length: 100 }, (_, i) => ["job", n + i, text]);
      // A few tuples stay for good, so that they must survive every compaction.
      const removed = live.length < 500 ? [] : live.splice(200, 100);
      live.push(...added);
      await Promise.all([...added.map((tuple) => queue.put(tuple)), ...removed.map((tuple) => queue.get(tuple))]);
    }
    await patiently(async () => expect((await server.info("compact")).state.bytes).toBeLessThan(3_500_000));
    await runtime.close();
    expect(await tuplesIn(store, ["job", Number, String])).toEqual(live);
  });

  test.each([
    ["newer", () => forge("newer", { format: 2 }), "has stream format 2, newer than this program's 1; upgrade scel"],
    ["foreign", () => forge("foreign", { kind: "other" }), /is damaged: message \d+ was not written by scel/],
    [
      "garbled",
      () => forge("garbled", {}, "tuple/9\t{}\n"),
      /is damaged: .*a tuple.*; restore a backup under another name$/,
    ],
    ["gap", () => server.manage(({ streams }) => streams.purge("scel-gap", { seq: 3 })), "message 1 is missing"],
    ["purged", () => server.manage(({ streams }) => streams.purge("scel-purged")), "all its messages have been purged"],
    [
      "ageing",
      () => server.manage(({ streams }) => streams.update("scel-ageing", { max_age: 1e15 })),
      "it needs no max_age",
    ],
  ])("a stream that is %s is refused", async (name, damage, message) => {
    await fill(server.url(name), [["job", 1]]);
    await damage();
    const error = await createRuntime({ store: server.url(name), standby: true }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(StoreError);
    expect(error.message).toMatch(message);
  });

  test("a standby takes over with the credential and the revocations of that moment", async () => {
    const terms = { name: "queue", ids: ["queue"] };
    const cwd = folder({
      "idle.js": "export default () => {};",
      credential: holding({ ...terms, expires: 3_600_000 }).credential,
      authority: AUTHORITY.publicKey,
      revoked: "",
    });
    const store = server.url("renewed");
    const holder = await start({ store, ...holding(terms) });
    const acme = await start({ listen: ["tcp://127.0.0.1:0"], ...holding(ACME) });
    const trust = ["--credential", "credential", "--authority", "authority", "--revoked", "revoked"];
    const flags = ["--store", store, "--standby", "--peer", acme.addresses[0], ...trust];
    const standby = child(process.execPath, [SCEL, "serve", "idle.js", ...flags], { cwd });
    await standby.next(/standing by/);
    writeFileSync(join(cwd, "credential"), holding(terms).credential);
    writeFileSync(join(cwd, "revoked"), "acme");
    await holder.close();
    expect(JSON.parse(await standby.next(/is revoked/))).toMatchObject({ event: "refusal", peer: acme.id });
    expect(standby.lines.join()).not.toMatch(/"joined"|"expiring"/);
  });

  test("a standby says at its start what would go wrong at a takeover, and outlives SIGUSR2", async () => {
    const { credential } = holding({ name: "other" });
    const cwd = folder({ "idle.js": "export default () => {};", credential, authority: AUTHORITY.publicKey });
    const store = server.url("mistaken");
    await start({ store, ...holding({ name: "queue" }) });
    const args = [
      "serve",
      "idle.js",
      "--store",
      store,
      "--standby",
      "--credential",
      "credential",
      "--authority",
      "authority",
    ];
    expect(
      await Promise.all(["127.0.0.1:x", "127.0.0.1:0"].map((at) => scel([...args, "--admin", at], cwd))),
    ).toMatchObject([
      { status: 2, stderr: expect.stringContaining("the admin's address") },
      { status: 2, stderr: expect.stringContaining("issue it with --admin") },
    ]);
    const standby = child(process.execPath, [SCEL, ...args], { cwd });
    expect(JSON.parse(await standby.next(/lose their sessions/)).msg).toContain(
      'runtime queue has the credential "queue", and this standby has the credential "other"',
    );
    standby.process.kill("SIGUSR2");
    expect(JSON.parse(await standby.next(/--backups names no folder/))).toMatchObject({ level: 40, runtime: "other" });
  });

  test("a put over HTTP waits through a handover, and its ttl ends the wait", async () => {
    const [store, address] = [server.url("handover"), `tcp://127.0.0.1:${await freePort()}`];
    const holder = await start({ store, listen: [address] });
    holder.component(QUEUE);
    const ops = await start({ peers: [address] });
    const admin = await serveAdmin(ops, { listen: "127.0.0.1:0" });
    onTestFinished(() => admin.close());
    const put = async (n, more) => {
      const body = JSON.stringify({ tuple: ["job", n], to: { id: "queue" }, ...more });
      const headers = { "content-type": "application/json" };
      return (await fetch(new URL("api/v1/put", admin.url), { method: "POST", headers, body })).status;
    };
    await holder.close();
    await patiently(() => expect(ops.peers).toEqual([]));
    const waiting = put(1);
    expect(await put(2, { ttl: 50 })).toBe(504);
    const queue = (await start({ store, listen: [address] })).component(QUEUE);
    expect(await waiting).toBe(200);
    expect(await queue.qryAll(["job", Number])).toEqual([["job", 1]]);
  });

  test("a faulty part of what refreshTrust gives is logged, and holds up no other", async () => {
    const { logger, lines } = recorder();
    const acme = await start({ listen: ["tcp://127.0.0.1:0"], ...holding(ACME) });
    const refreshTrust = async () => ({ credential: "oops", revoked: ["acme"] });
    const own = holding({ name: "queue" });
    const runtime = await start({ store: server.url("faulty"), peers: acme.addresses, refreshTrust, logger, ...own });
    await patiently(() => expect(lines).toMatchObject([{ event: "trust", level: "error" }, { event: "refusal" }]));
    expect(runtime.peers).toEqual([]);
  });

  test("a standby waits for servers that are down, where another runtime fails", async () => {
    await server.down(0);
    const [store, { logger, logs }] = [server.url("down"), recorder()];
    await expect(createRuntime({ store })).rejects.toThrow(`cannot open the store ${store}: connection refused`);
    const waiting = start({ store, standby: true, logger });
    await logs("store");
    await server.up(0);
    expect(await (await waiting).component(QUEUE).put(["job"])).toBe(1);
  });

  test("a password in the URL logs in, and is in no message", async () => {
    const guarded = await jetStream(1, 'authorization { user: ann, password: "hunter,2/" }');
    onTestFinished(guarded.close);
    const down = `127.0.0.1:${await freePort()}`;
    const url = (password) => `nats://ann:${password}@${guarded.hosts[0]},${down}/q`;
    await fill(url("hunter,2%2F"), [["job"]]);
    expect(await tuplesIn(`nats://${down}, nats://ann:hunter,2%2F@${guarded.hosts[0]}/q`, ["job"])).toEqual([["job"]]);
    const error = await createRuntime({ store: url("hunter3"), standby: true }).catch((thrown) => thrown);
    expect(error.message).toMatch(/^cannot open the store .*Authorization Violation.*connection refused/);
    expect(error.message).not.toContain("hunter");
    await expect(createRuntime({ store: url("hunter,2%2F"), tls: { ca: "any" } })).rejects.toThrow(
      "does not offer TLS",
    );
  });

  test.skipIf(!OPENSSL)("natsLogin and tls hold for the store", async () => {
    const [{ cert, key, ca }, { login: natsLogin, config }, files] = [certificate(), nkeyUser(), folder()];
    for (const [name, text] of Object.entries({ cert, key })) writeFileSync(join(files, name), text);
    const [certFile, keyFile] = ["cert", "key"].map((name) => JSON.stringify(join(files, name)));
    const tls = `tls { cert_file: ${certFile}, key_file: ${keyFile}, ca_file: ${certFile}, verify: true }`;
    const guarded = await jetStream(1, `${config}\n${tls}`);
    onTestFinished(guarded.close);
    const options = { store: guarded.url("q"), natsLogin, tls: { cert, key, ca } };
    const runtime = await start(options);
    expect(await runtime.component(QUEUE).put(["job"])).toBe(1);
    await runtime.close();
    await expect(createRuntime({ ...options, tls: { cert, key } })).rejects.toThrow(/self.signed certificate/);
    await expect(createRuntime({ ...options, natsLogin: undefined })).rejects.toThrow("Authorization Violation");
    await expect(createRuntime({ ...options, natsLogin: "x", standby: true })).rejects.toThrow(
      "natsLogin (--nats-login",
    );
  });
});

test.each([
  [{ store: "nats://127.0.0.1:1" }, "store has no name after its servers; write a URL such as nats://a:4222,"],
  [{ store: "nats://127.0.0.1:1/a.b" }, 'store has the name "a.b", which may hold only'],
  [{ store: "nats://127.0.0.1:1/a,nats://127.0.0.1:2/b" }, "store has several names"],
  [{ store: "nats://a:hunter@127.0.0.1:1,nats://b:hunter@127.0.0.1:2/q" }, "store has several logins"],
  [{ store: "nats://127.0.0.1:1,/q" }, "has no host"],
  [{ store: "nats://127.0.0.1:0/q" }, "store has port 0"],
  [{ store: "nats://127.0.0.1:1/q?password=hunter" }, 'store has a part after "?"'],
  [{ store: "nats://ann:hunter/2@127.0.0.1:1/q" }, "percent-encode"],
  [{ store: "nats://hunter:2?x@127.0.0.1:1/q" }, "percent-encode"],
  [{ store: "nats:/127.0.0.1/q" }, "is not a URL"],
  [{ store: "redis://ann:hunter@127.0.0.1:1/0" }, "has none of the schemes nats"],
  [{ store: "nat://127.0.0.1:1/q" }, "write a URL such as nats://a:4222,b:4222,c:4222/queue"],
  [{ store: "127.0.0.1:1/q" }, "lacks nats://"],
  [{ store: "ann:hunter@n1:4222,n2:4222/q", standby: true }, "lacks nats://"],
  [{ store: "--standby" }, "looks like a flag"],
  [{ store: 7 }, "store must be a folder's path or a nats:// URL, not"],
  [{ standby: true }, "standby needs a store on JetStream"],
  [{ store: "data", storeTimeout: 1000 }, "storeTimeout needs a store on JetStream"],
  [{ store: "nats://127.0.0.1:1/q", standby: "yes" }, "standby must be true or false"],
  [{ store: "nats://127.0.0.1:1/q", storeTimeout: 5 }, "must be from 100 to 3600000 milliseconds, not 5"],
  [{ signal: {} }, "signal must be an AbortSignal"],
  [{ onDeposed: 1 }, "onDeposed must be a function"],
])("%j is refused, and no password is shown", async (options, message) => {
  const error = await createRuntime(options).catch((thrown) => thrown);
  expect(error.message).toContain(message);
  expect(error.message).not.toContain("hunter");
});
