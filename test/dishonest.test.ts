// A member with a credential for vehicles, and with its own checks switched off.
import { Any, CredentialError, countOf, TimeoutError, where } from "scel";
import { serveAdmin } from "scel/admin";
import { fieldAgent, nbr } from "scel/field";
import { sacpl } from "scel/policy";
import { createSimulation } from "scel/sim";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { coreOf } from "#agents";
import { askPeer } from "#inspection";
import { networkOf } from "#protocol";
import { serve } from "../packages/admin/test/fixtures.ts";
import { ACME, ANYTHING, holding } from "./credentials.ts";
import { eventually, NATS, natsServer, start } from "./servers.ts";

const SUPERVISORS = where`role == "supervisor"`;
const POLICY = sacpl`<permit; target: { equal(subject.role, "supervisor") or equal(subject.id, "admin") }>`;

async function real(open) {
  const add = await open();
  const honest = await add(holding(ANYTHING));
  const liar = await add(holding(ACME));
  coreOf(liar).environment.dishonest = true;
  await eventually(() => honest.peers).toContain(liar.id);
  return { honest, liar, core: coreOf(liar), run: (promise) => promise };
}

async function throughHub() {
  const hub = await start({ listen: ["tcp://127.0.0.1:0"], ...holding({ name: "hub" }) });
  return (options) => start({ peers: hub.addresses, ...options });
}

async function overNats() {
  const { url } = await natsServer();
  return (options) => start({ peers: [url], ...options });
}

function simulated() {
  const sim = createSimulation({ latency: 2 });
  onTestFinished(() => sim.close());
  const [honest, liar] = [sim.runtime(), sim.runtime({ credential: ACME, dishonest: true })];
  return { honest, liar, core: liar.core, run: (promise) => sim.run(promise) };
}

const WORLDS = [
  ["in a simulation", simulated],
  ["through a hub", () => real(throughHub)],
  ...(NATS ? [["over NATS", () => real(overNats)]] : []),
];

describe.each(WORLDS)("%s", (_name, open) => {
  /** `heard` is all that the liar's runtime is sent, decrypted. */
  const setUp = async () => {
    const world = await open();
    const network = networkOf(world.core);
    const spies = ["received", "receivedDatagram"].map((method) => vi.spyOn(network, method));
    const refusals = [];
    world.honest.events.subscribe(({ type, reason }) => type === "refusal" && refusals.push(reason));
    const self = world.honest.component({ id: "office", attributes: { role: "supervisor" } });
    const heard = () => JSON.stringify(spies.flatMap((spy) => spy.mock.calls.map(([, message]) => message)));
    return { ...world, network, self, refusals, heard };
  };

  test.each([
    [{ id: "acme-1", attributes: { role: "supervisor" } }, 'fixes the attribute "role" to "vehicle"'],
    [{ id: "acme-1", attributes: { role: undefined } }, 'fixes the attribute "role" to "vehicle"'],
    [{ id: "acme-1", attributes: { rank: 9 } }, 'does not free the attribute "rank"'],
    [{ id: "office" }, 'allows only the ids acme-*, not "office"'],
    [{ id: "admin", attributes: { role: undefined } }, "does not allow acting as admin"],
  ])("it cannot act as %j", async (spec, objection) => {
    const { honest, liar, run, refusals } = await setUp();
    const vault = honest.component({ id: "vault", tuples: [["plan"]] });
    const self = liar.component(spec);
    const [from, to] = ["vault", "vault"];
    const seen = [];
    self.watch([Any], { from }).subscribe({ next: (tuple) => seen.push(tuple), error: () => {} });
    self.broadcast(["forged"]);
    const acts = [self.get(["plan"], { from }), self.qryAll([Any], { from }), self.take(["plan"], () => {}, { from })];
    acts.push(self.put(["forged"], { to }), self.put(["forged"], { to: where`true` }));
    for (const { reason } of await run(Promise.allSettled(acts))) {
      expect(reason).toBeInstanceOf(CredentialError);
      expect(reason.message).toContain(`the credential "acme" ${objection}`);
    }
    await run(vault.put(["later"]).then(() => vault.sleep(50)));
    expect([await run(vault.qryAll([Any])), seen]).toEqual([[["plan"], ["later"]], []]);
    const told = `runtime acme made a false claim: the credential "acme" ${objection}`;
    expect(refusals.filter((each) => each === told)).toHaveLength(1);
  });

  test("a claim that it makes while it waits or works comes to nothing", async () => {
    const { honest, liar, run } = await setUp();
    const vault = honest.component({ id: "vault", tuples: [["plan"]], policy: POLICY });
    const queue = honest.component({ id: "queue", tuples: [["job"]] });
    const self = liar.component({ id: "acme-1" });
    const waiting = self.get(["plan"], { from: "vault" }).catch((error) => error);
    const work = (_, loan) => self.sleep(100).then(() => loan.put(["forged"], self.setAttribute("role", "supervisor")));
    const working = self.take(["job"], work, { from: "queue" }).catch((error) => error);
    expect(await run(Promise.all([waiting, working]))).toEqual([
      expect.any(CredentialError),
      expect.any(CredentialError),
    ]);
    expect(await run(Promise.all([vault.getAll(["forged"]), queue.get([Any])]))).toEqual([[], ["job"]]);
  });

  test("it is sent neither tuples nor templates for what it cannot be", async () => {
    const { honest, liar, self, run, heard } = await setUp();
    for (const id of ["queue", "acme-1"])
      liar.component({ id, attributes: { role: "supervisor" }, tuples: [["bait"]] });
    const early = self.put(["secret"], { to: "queue" });
    await run(self.sleep(100));
    const queue = honest.component({ id: "queue" });
    self.broadcast(["secret"], { to: SUPERVISORS });
    self.watch(["secret"], { from: "queue" }).subscribe();
    expect(await run(Promise.all([early, self.put(["secret"], { to: SUPERVISORS })]))).toEqual([1, 0]);
    expect(
      await run(self.tryGet(["secret", Any], { from: where`role == "supervisor" && battery > 0` })),
    ).toBeUndefined();
    expect(await run(self.members(SUPERVISORS))).toEqual([]);
    expect(await run(queue.qryAll([Any]))).toEqual([["secret"]]);
    expect(heard()).not.toContain("secret");
  });

  test("where it has to be asked, its answer is checked", async () => {
    const { liar, self, run, heard } = await setUp();
    const peers = where`role == this.role`;
    const boss = liar.component({ id: "acme-1", attributes: { role: "supervisor" }, tuples: [["bait"]] });
    const seen = [];
    self.watch([Any], { from: peers }).subscribe((tuple) => seen.push(tuple));
    self.broadcast(["secret"], { to: peers });
    const asked = [self.put(["secret"], { to: peers }), self.members(peers), self.getAll(["bait"], { from: peers })];
    expect(await run(Promise.all(asked))).toEqual([0, [], []]);
    await run(boss.put(["more bait"]));
    await expect(run(self.put(["secret"], { to: "acme-1", timeout: 200 }))).rejects.toThrow(TimeoutError);
    expect([seen, heard().includes("secret"), heard().includes('"find"')]).toEqual([[], false, true]);
  });

  test("a true description of a component that the target does not include gets it nothing", async () => {
    const { liar, self, run, heard, network } = await setUp();
    liar.component({ id: "acme-1", tuples: [["bait"]] });
    const { received } = Object.getPrototypeOf(network);
    network.received.mockImplementation((peer, message) =>
      received.call(network, peer, { ...message, name: undefined, where: "true", template: [{ $hole: "any" }] }),
    );
    const peers = where`role == this.role`;
    const asked = [self.put(["secret"], { to: peers }), self.tryGet(["other"], { from: "acme-1" })];
    expect(await run(Promise.all([...asked, self.tryQry(["bait"], { from: peers })]))).toEqual([
      0,
      undefined,
      undefined,
    ]);
    await expect(run(self.put(["secret"], { to: "acme-2", timeout: 200 }))).rejects.toThrow(TimeoutError);
    expect(heard()).not.toContain("secret");
  });

  test("it takes part in a field only as what it may be", async () => {
    const { honest, liar, self, run } = await setUp();
    const counting = () => [fieldAgent(() => nbr(1).fold(0, (a, b) => a + b), { name: "battery", period: 20 })];
    const probe = honest.component({ id: "probe", agents: counting() });
    liar.component({ id: "acme-1", agents: counting() });
    liar.component({ id: "acme-2", attributes: { role: "supervisor" }, agents: counting() });
    await run(probe.until(where`battery > 0`).then(() => self.sleep(200)));
    expect(probe.attribute("battery")).toBe(1);
  });

  test("the admin's calls are refused it", async () => {
    const { honest, network, run } = await setUp();
    honest.component({ id: "vault", tuples: [["plan"]], policy: POLICY });
    const asking = askPeer(network, network.peers.get(honest.id), "list", { after: 0, limit: 9 });
    await expect(run(asking)).rejects.toThrow('the credential "acme" does not allow acting as admin');
  });
});

test("the admin API lists, and follows, only what a peer may have", async () => {
  const { honest, liar } = await real(throughHub);
  const api = await serve(honest);
  const { messages } = await api.subscribe("events", { types: "component" });
  for (const spec of [{ id: "queue" }, { id: "acme-1", attributes: { role: "supervisor" } }, { id: "acme-2" }])
    liar.component(spec);
  expect((await api.get("components")).items.map(({ attributes }) => attributes)).toEqual([
    { id: "acme-2", role: "vehicle" },
  ]);
  expect((await api.call("GET", "components/queue")).status).toBe(404);
  await eventually(() => messages.map(({ component }) => component)).toEqual(["acme-1", "acme-2"]);
});

test("an honest runtime gives its components their fixed attributes, and throws at anything else", async () => {
  const runtime = await start(holding(ACME));
  const vehicle = runtime.component({ id: "acme-1", attributes: { battery: countOf(["cell"]) } });
  expect(vehicle.attributes).toEqual({ id: "acme-1", role: "vehicle", battery: 0 });
  vehicle.setAttribute("role", "vehicle");
  for (const claim of [
    () => runtime.component({ id: "queue" }),
    () => runtime.component({ id: "acme-2", attributes: { role: "supervisor" } }),
    () => runtime.component({ id: "acme-2", attributes: { rank: countOf([]) } }),
    () => vehicle.setAttribute("role", undefined),
    () => vehicle.setAttribute("rank", 1),
    () => vehicle.create({ id: "queue" }),
    () => serveAdmin(runtime, { listen: 0 }),
  ])
    await expect(async () => claim()).rejects.toThrow(CredentialError);
  expect(runtime.components).toEqual([vehicle]);
});

test("in a simulation, credentials expire on virtual time and can be revoked and renewed", async () => {
  const sim = createSimulation({ sessionTimeout: 3000 });
  const events = [];
  sim.events.subscribe((event) => events.push(event));
  const [home, acme] = [
    sim.runtime({ name: "home" }),
    sim.runtime({ name: "v1", credential: { ...ACME, expires: 9000 } }),
  ];
  const joined = async (until) => sim.run({ until }).then(() => home.peers.includes(acme.id));
  expect([acme.name, await joined(8000), await joined(20_000)]).toEqual(["acme/v1", true, false]);
  acme.setTrust({ credential: ACME });
  expect(await joined(25_000)).toBe(true);
  home.setTrust({ revoked: ["acme"] });
  expect([home.peers.includes(acme.id), await joined(40_000)]).toEqual([false, false]);
  expect(events).toContainEqual(
    expect.objectContaining({ name: "acme/v1", reason: 'the credential "acme" is revoked' }),
  );
  expect(events.filter(({ type }) => type === "refusal").at(-1).reason).toMatch(/was refused: .* is revoked/);
  await sim.close();
});
