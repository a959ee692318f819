// Three real nats-servers, and holders that are real processes. FAILOVER_ROUNDS repeats the faults of each test.

import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { ANYTHING, holding } from "./credentials.ts";
import { jetStream, patiently } from "./jetstream.ts";
import { folder, SCEL } from "./processes.ts";
import { child, freePort, NATS, start } from "./servers.ts";

const ROUNDS = Number(process.env.FAILOVER_ROUNDS ?? 1);
const TIME = ROUNDS * 240_000;
/** No session is to end, however slow the machine is. */
const SESSION_TIMEOUT = 120_000;
const QUEUE = `export default (runtime) => void runtime.component({ id: "queue", durable: true, tuples: [["lock"]] });`;

let cluster;

const eventsIn = (lines) => lines.filter((line) => line.startsWith('{"level"')).map((line) => JSON.parse(line).event);

/** `scel serve --standby` at addresses that stay the same when it is started again. */
async function replica(name, store, flags, cwd) {
  const addresses = [`tcp://127.0.0.1:${await freePort()}`, `ws://127.0.0.1:${await freePort()}`];
  const args = [SCEL, "serve", "queue.js", "--json", "--name", name, "--store", cluster.url(store), "--standby"];
  const timing = ["--store-timeout", "2s", "--session-timeout", `${SESSION_TIMEOUT}ms`];
  const network = [...addresses.flatMap((url) => ["--listen", url]), "--peer", `nats://${cluster.hosts[0]}/${store}`];
  const self = {
    addresses,
    /** As a supervisor would, it starts one again that was deposed. */
    launch() {
      Object.assign(self, child(process.execPath, [...args, ...timing, ...network, ...flags], { cwd }));
      void self.exit.then(([status]) => status === 1 && self.launch());
    },
    get id() {
      return self.lines?.filter((line) => line.startsWith('{"id"')).map((line) => JSON.parse(line).id)[0];
    },
  };
  return self;
}

/** Clients that put, take and get without a pause, and hold a lock throughout. `audit` accounts for every tuple. */
function load(runtimes) {
  const [to, from] = [{ to: "queue" }, { from: "queue" }];
  const clients = runtimes.map((runtime, i) => runtime.component({ id: `client${i}` }));
  const [put, taken, got, rounds] = [[], [], [], clients.map(() => 0)];
  let [next, stopping, lock] = [0, false, undefined];
  let unlock;
  const unlocked = new Promise((resolve) => {
    unlock = resolve;
  });
  const hold = (_tuple, loan) => {
    lock = loan;
    return unlocked;
  };
  const locking = clients[0].take(["lock"], hold, from);
  const lane = async (client, i) => {
    while (!stopping) {
      const n = next++;
      put.push(n);
      await Promise.all([client.put(["job", n], to), client.put(["token", n], to)]);
      await client.take(["job", Number], ([, job], loan) => taken.push(job) && loan.put(["done", job]), from);
      got.push((await client.get(["token", Number], from))[1]);
      rounds[i]++;
    }
  };
  const lanes = Promise.all(clients.flatMap((client, i) => [lane(client, i), lane(client, i)]));
  const sorted = (numbers) => numbers.toSorted((a, b) => a - b);
  return {
    clients,
    /** Resolves once every client has done more work. */
    async goesOn() {
      const goals = rounds.map((count) => count + 6);
      const look = () => expect(rounds.map((count, i) => lock !== undefined && count >= goals[i])).not.toContain(false);
      await Promise.race([lanes, locking, patiently(look)]);
    },
    async audit() {
      stopping = true;
      await lanes;
      expect(lock.signal.aborted).toBe(false);
      expect(await clients[1].tryQry(["lock"], from)).toBeUndefined();
      unlock();
      await locking;
      expect(sorted((await clients[0].qryAll(["done", Number], from)).map(([, n]) => n))).toEqual(put);
      expect([sorted(taken), sorted(got)]).toEqual([put, put]);
      for (const kind of ["job", "token"]) expect(await clients[0].qryAll([kind, Number], from)).toEqual([]);
    },
  };
}

/** A holder, its standbys, and a client on each of TCP, WebSocket and NATS, all under load. */
async function ensemble(store, names, trust = () => ({})) {
  const { credential, authorities } = trust("queue");
  const cwd = folder({
    "queue.js": QUEUE,
    "package.json": '{"type":"module"}',
    ...(credential && { credential, authority: authorities[0] }),
  });
  const flags = credential ? ["--credential", join(cwd, "credential"), "--authority", join(cwd, "authority")] : [];
  const replicas = [];
  for (const name of names) replicas.push(await replica(name, store, flags, cwd));
  for (const each of replicas) each.launch();
  /** The one replica that serves, once all the others stand by. */
  const holder = (among = replicas) =>
    patiently(() => {
      const ready = among.filter(({ id }) => id !== undefined);
      expect(ready).toHaveLength(1);
      for (const each of among) if (each !== ready[0]) expect(eventsIn(each.lines)).toContain("standby");
      return ready[0];
    });
  await holder();
  const peers = [0, 1].map((i) => replicas.map(({ addresses }) => addresses[i]));
  const runtimes = await Promise.all(
    [...peers, [`nats://${cluster.hosts[1]}/${store}`]].map((urls) =>
      start({ peers: urls, sessionTimeout: SESSION_TIMEOUT, ...trust("client") }),
    ),
  );
  const work = load(runtimes);
  await work.goesOn();
  return { replicas, holder, runtimes, work };
}

describe.skipIf(!NATS)("a store on three servers", () => {
  beforeAll(async () => {
    cluster = await jetStream(3);
  }, 60_000);
  afterAll(() => cluster.close());

  test.each([
    ["two standbys", "plain", ["a", "b", "c"], undefined],
    // The store must come back to its first address, while the connections to the second have only stalled.
    ["credentials and one standby", "trusted", ["a", "b"], (name) => holding({ ...ANYTHING, name })],
  ])(
    "with %s, a holder that is killed or frozen is replaced, and no tuple is lost or doubled",
    async (_, store, names, trust) => {
      const { replicas, holder, runtimes, work } = await ensemble(store, names, trust);
      const { id } = await holder();
      expect((await cluster.info(store)).config.num_replicas).toBe(3);
      for (let round = 0; round < ROUNDS; round++) {
        const killed = await holder();
        await killed.kill();
        killed.launch();
        const frozen = await holder();
        expect(frozen.id).toBe(id);
        expect(eventsIn(frozen.lines)).toContain("takeover");
        await work.goesOn();

        frozen.process.kill("SIGSTOP");
        expect((await holder(replicas.filter((each) => each !== frozen))).id).toBe(id);
        await work.goesOn();
        const { lines } = frozen;
        expect(await frozen.kill("SIGCONT")).toEqual([1, null]);
        expect(eventsIn(lines).at(-1)).toBe("deposed");
        expect(lines.join("\n")).toMatch(/^error: the store nats:.* was taken over by runtime /m);
        await work.goesOn();
      }
      await work.audit();
      const reports = runtimes.flatMap(({ errors }) => errors.map(({ message }) => message));
      expect(reports.filter((message) => !/ECONNRE|cannot reach/.test(message))).toEqual([]);
      const serving = await holder();
      const standbys = replicas.filter((each) => each !== serving);
      for (const [i, standby] of standbys.entries())
        expect(await standby.kill(["SIGTERM", "SIGINT"][i])).toEqual([0, null]);
    },
    TIME,
  );

  test(
    "no tuple is lost or doubled when each server is lost in turn, and nothing resolves while two are",
    async () => {
      const { replicas, work } = await ensemble("servers", ["a"]);
      const caughtUp = () =>
        patiently(async () => {
          const { replicas: followers } = (await cluster.info("servers")).cluster;
          expect(followers.map(({ current }) => current)).toEqual([true, true]);
        });
      // The servers are to restart with a stream that has been compacted.
      await patiently(async () => expect((await cluster.info("servers")).state.first_seq).toBeGreaterThan(1));
      for (let turn = 0; turn < 3 * ROUNDS; turn++) {
        // The servers' logs also hold the writes that the fence has refused, as an old holder's.
        const stale = (manager) =>
          manager.jetstream().publish("scel-store.servers.0", "", { expect: { lastSequence: 1 } });
        await patiently(() => expect(cluster.manage(stale)).rejects.toThrow("wrong last sequence"));
        await cluster.down(turn % 3);
        await work.goesOn();
        const late = await start({ store: cluster.url("servers") }).catch((error) => error);
        expect(late.message).toContain("is locked: runtime a has it open");
        await cluster.up(turn % 3);
        await caughtUp();
      }

      const [holder] = replicas;
      await Promise.all([cluster.down(0), cluster.down(1)]);
      let isResolved = false;
      const putting = work.clients[0].put(["late"], { to: "queue" }).then(() => {
        isResolved = true;
      });
      const before = holder.lines.length;
      await patiently(() =>
        expect(holder.lines.slice(before).join()).toContain("cannot be written, so this runtime waits"),
      );
      expect(isResolved).toBe(false);
      await Promise.all([cluster.up(0), cluster.up(1)]);
      await putting;
      await work.goesOn();

      // The audit reads what the stream holds, and not what the first holder remembers.
      await holder.kill();
      holder.launch();
      await work.audit();
      expect(await work.clients[0].qryAll(["late"], { from: "queue" })).toEqual([["late"]]);
    },
    TIME,
  );
});
