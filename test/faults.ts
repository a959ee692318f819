import { agent, DeniedError, LeaseLostError, SessionLostError, TimeoutError, where } from "scel";
import { createSimulation } from "scel/sim";
import { scopeOf } from "#agents";
import { addHerd } from "./fault-herd.ts";
import { Orders } from "./fault-orders.ts";
import { actorPolicy, holderPolicy, tagOf } from "./fault-policies.ts";
import { brokenPolicies, brokenPromises, Ledger } from "./fault-promises.ts";

const SESSION = 3000;
const STORM = 12_000;
const HOLDERS = where`role == "holder"`;

class Botched extends Error {}

const tolerate = (error) => {
  const expected = [TimeoutError, SessionLostError, LeaseLostError, DeniedError, Botched];
  if (!expected.some((kind) => error instanceof kind)) throw error;
};

function behaviours(ledger) {
  const pick = (self, ...options) => options[Math.floor(self.random() * options.length)];
  const timeout = (self) => pick(self, 15, 60, 150, 600, 5000);

  const send = async (self, kind, to) => {
    const account = ledger.actors.get(self.id);
    const put = { kind, count: undefined, denied: false, guarded: account.guarded };
    const n = ++ledger.serial;
    const sessionsEnded = ledger.sessionsEnded;
    ledger.sent.set(n, put);
    put.count = await self
      .put([kind, n, self.attribute("life"), tagOf(n)], { to, timeout: timeout(self) })
      .catch((error) => {
        put.denied = error instanceof DeniedError;
        tolerate(error);
      });
    account.stored += put.count ?? 0;
    // A put that failed, or a group put that lost a runtime, may have been stored and so stays charged.
    if (!put.denied && (put.count === undefined || ledger.sessionsEnded > sessionsEnded))
      account.unsure += kind === "news" ? 3 : 1;
  };

  const producer = agent("producer", async (self) => {
    while (ledger.storming) {
      await pick(
        self,
        () => send(self, "item", pick(self, "queue", "solo")),
        () => send(self, "item", pick(self, "queue", "solo")),
        () => send(self, "job", pick(self, "queue", "solo")),
        () => send(self, "news", HOLDERS),
        () => Promise.all([1, 2, 3].map(() => send(self, "burst", "queue"))),
      )();
      await self.sleep(100 * self.random());
    }
  });

  const consumer = agent("consumer", async (self, loansOnly) => {
    const [item, job] = [
      ["item", Number, Number, String],
      ["job", Number, Number, String],
    ];
    const account = ledger.actors.get(self.id);
    const got = (...tuples) => {
      const numbers = tuples.filter(Boolean).map(([, n]) => n);
      ledger.gets.push(...numbers);
      account.got.push(...numbers);
    };
    let working = false;
    const work = async ([, n], { signal }) => {
      working = true;
      account.got.push(n);
      await ledger.whileHolding(`job ${n}`, signal, () => self.sleep(pick(self, 0, 20, 300)));
      if (self.random() < 0.2) throw new Botched();
      ledger.worked.add(n);
      return n;
    };
    while (ledger.storming) {
      const options = { from: pick(self, "queue", "solo", HOLDERS), timeout: timeout(self) };
      const take = async () =>
        ledger.takes.push(await self.take(job, work, { ...options, lease: pick(self, 250, undefined) }));
      const choose = async () => {
        const { branch, tuple, result } = await self.choose({
          near: { get: item, from: "solo" },
          any: { get: item, from: HOLDERS },
          job: { take: job, work, from: "queue" },
          idle: { after: timeout(self) },
        });
        if (branch === "job") ledger.takes.push(result);
        else got(tuple);
      };
      const gets = [
        async () => got(await self.get(item, options)),
        async () => got(await self.tryGet(item, options)),
        async () => got(...(await self.getAll(item, options))),
      ];
      working = false;
      await (loansOnly ? take : pick(self, take, choose, ...gets))().catch((error) => {
        // A loan can end between its grant and the start of the work, and its get counts all the same.
        if (error instanceof LeaseLostError && !working) account.unworked++;
        tolerate(error);
      });
      await self.sleep(200 * self.random());
    }
  });

  const watcher = agent("watcher", async (self) => {
    const { seen } = ledger.actors.get(self.id);
    const news = self.watch(["news", Number, Number, String], { from: HOLDERS }).subscribe(([, n]) => seen.push(n));
    while (ledger.storming) await self.sleep(500);
    news.unsubscribe();
  });

  return { producer, consumer, watcher };
}

function addFaults(sim, ledger, holders, actors, populate) {
  const runtimes = [...holders, ...actors];
  const harsh = sim.random() < 0.6;
  const any = (all) => all[Math.floor(sim.random() * all.length)];
  const down = new Set();
  for (let time = 500; time < STORM; time += 300 + 2500 * sim.random()) {
    const length = (harsh && sim.random() < 0.4 ? 2.5 : 0.25) * SESSION * sim.random();
    sim.at(time, () => {
      if (sim.random() < 0.4) {
        const side = runtimes.filter(() => sim.random() < 0.4);
        sim.partition(
          side,
          runtimes.filter((each) => !side.includes(each)),
        );
        sim.at(sim.now + length, () => {
          ledger.heals++;
          sim.heal();
        });
        return;
      }
      const victim = any(harsh ? runtimes : holders);
      if (down.has(victim)) return;
      if (actors.includes(victim)) ledger.actorsLost++;
      down.add(victim);
      sim.crash(victim);
      sim.at(sim.now + length, () => down.delete(victim) && populate(sim.restart(victim)));
    });
  }
}

/** Runs producers and competing takers through one seeded storm, and returns the promises that were broken. */
async function runStorm(seed) {
  const sim = createSimulation({
    seed,
    sessionTimeout: SESSION,
    latency: [1, 5 + (seed % 5) * 20],
    loss: (seed % 4) * 0.07,
    duplication: (seed % 3) * 0.1,
  });
  const ledger = new Ledger();
  const { producer, consumer, watcher } = behaviours(ledger);
  sim.events.subscribe((event) => {
    if (event.type === "doubt") ledger.doubts.add(event.tuple[1]);
    if (event.type === "peer" && event.change === "left") ledger.sessionsEnded++;
    if (event.type === "denial") ledger.refusals++;
  });

  const holders = [sim.runtime({ store: { latency: 12 } }), sim.runtime({ store: true })];
  const actors = [sim.runtime(), sim.runtime({ store: true }), sim.runtime()];
  const places = [
    [holders[0], "queue"],
    [holders[1], "queue"],
    [holders[0], "solo"],
  ];
  const stores = places.map(([runtime, id], i) => {
    runtime.events.subscribe(({ type, action, object }) => {
      if (type === "action" && object === id) ledger.emitted[i][action]++;
    });
    return runtime.component({ id, durable: true, attributes: { role: "holder" }, policy: holderPolicy(seed + i) });
  });
  const orders = new Orders(sim, ledger, holders[0]);
  const handles = [];
  const populate = (runtime) => {
    if (runtime !== holders[1]) orders.populate(runtime);
    // Policies are not stored, so a holder's counts start again with its runtime.
    for (const [i, [at]] of places.entries()) if (at === runtime) ledger.emitted[i] = { put: 0, get: 0, qry: 0 };
    // A local get that a crash cuts short loses its tuple with nobody left to tell, so beside the holders there are
    // only loans.
    const agents = holders.includes(runtime)
      ? [consumer(true)]
      : [producer(), consumer(false), consumer(false), watcher()];
    const life = handles.length + 1;
    const [id, trusted, policy] = [`actor${life}`, life % 2 === 0, actorPolicy(seed + life)];
    ledger.actors.set(id, {
      got: [],
      unworked: 0,
      seen: [],
      stored: 0,
      unsure: 0,
      trusted,
      guarded: policy !== undefined,
    });
    handles.push(runtime.component({ id, attributes: { life, trusted }, agents, policy }));
  };
  for (const runtime of [...holders, ...actors]) populate(runtime);
  addFaults(sim, ledger, holders, actors, populate);
  addHerd(sim, ledger, holders[0], [...holders, ...actors], STORM);

  await sim.run({ until: STORM });
  ledger.storming = false;
  await sim.run({ until: STORM + 8 * SESSION });
  orders.check();
  const stuck = sim.waiting().map(({ component, waitsFor }) => `${component} still waits for ${waitsFor}`);
  const contents = stores.map((store) =>
    scopeOf(store)
      .member.repository.all()
      .map(({ tuple }) => tuple),
  );
  const living = handles.filter((handle) => sim.components.includes(handle));
  const faults = [
    ...stuck,
    ...ledger.faults,
    ...brokenPromises(ledger, contents),
    ...brokenPolicies(ledger, stores, living, contents),
  ];
  await sim.close();
  return { faults: faults.map((fault) => `seed ${seed}: ${fault}`), ledger };
}

/** As `runStorm`, with a failed run as one more fault. */
export const faultsOf = (seed) =>
  runStorm(seed).catch((error) => ({ faults: [`seed ${seed}: ${error.cause?.stack ?? error.stack}`] }));
