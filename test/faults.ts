import { agent, LeaseLostError, SessionLostError, TimeoutError, where } from "scel";
import { createSimulation } from "scel/sim";

const SESSION = 3000;
const STORM = 12_000;
const HOLDERS = where`role == "holder"`;

class Botched extends Error {}

const tolerate = (error) => {
  if (![TimeoutError, SessionLostError, LeaseLostError, Botched].some((kind) => error instanceof kind)) throw error;
};

/** What the agents saw, which the promises are checked against. */
class Ledger {
  serial = 0;
  sent = new Map();
  gets = [];
  takes = [];
  worked = new Set();
  doubts = new Set();
  sessionsEnded = 0;
  actorsLost = 0;
  storming = true;
}

function behaviours(ledger) {
  const pick = (self, ...options) => options[Math.floor(self.random() * options.length)];
  const timeout = (self) => pick(self, 15, 60, 150, 600, 5000);

  const send = async (self, kind, to) => {
    const put = { kind, count: undefined };
    const n = ++ledger.serial;
    ledger.sent.set(n, put);
    put.count = await self.put([kind, n, self.attribute("life")], { to, timeout: timeout(self) }).catch(tolerate);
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
      ["item", Number, Number],
      ["job", Number, Number],
    ];
    const got = (...tuples) => ledger.gets.push(...tuples.filter(Boolean).map(([, n]) => n));
    const work = async ([, n]) => {
      await self.sleep(pick(self, 0, 20, 300));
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
      await (loansOnly ? take : pick(self, take, choose, ...gets))().catch(tolerate);
      await self.sleep(200 * self.random());
    }
  });

  return { producer, consumer };
}

function stir(sim, ledger, holders, actors, populate) {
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
        sim.at(sim.now + length, () => sim.heal());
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

function brokenPromises(ledger, stores) {
  const faults = [];
  const times = (list, n) => list.filter((each) => each === n).length;
  const left = stores.flatMap((tuples) => tuples.map(([, n]) => n));
  for (const [n, { kind, count }] of ledger.sent) {
    const fault = (what) => faults.push(`${kind} ${n} ${what}`);
    const copies = times(left, n) + times(ledger.gets, n) + times(ledger.takes, n);
    if (kind === "news") {
      if (stores.some((tuples) => tuples.filter(([, each]) => each === n).length > 1))
        fault("is stored twice at one component");
      if (copies < count) fault(`was counted ${count} times and is stored ${copies} times`);
    } else if (copies > 1) fault(`exists ${copies} times`);
    else if (copies === 0 && count === 1 && !(kind === "job" ? ledger.worked : ledger.doubts).has(n)) fault("is lost");
  }
  for (const tuples of stores) {
    const latest = new Map();
    for (const [, n, life] of tuples.filter(([kind]) => kind === "burst")) {
      if (latest.get(life) > n) faults.push(`burst ${n} is stored after ${latest.get(life)}`);
      latest.set(life, n);
    }
  }
  if (ledger.sessionsEnded + ledger.actorsLost === 0 && ledger.doubts.size > 0)
    faults.push("a tuple is in doubt, although no getter died and no session ended");
  return faults;
}

/** Runs producers and competing takers through one seeded storm, and returns the promises that were broken. */
export async function weather(seed) {
  const sim = createSimulation({
    seed,
    sessionTimeout: SESSION,
    latency: [1, 5 + (seed % 5) * 20],
    loss: (seed % 4) * 0.07,
    duplication: (seed % 3) * 0.1,
  });
  const ledger = new Ledger();
  const { producer, consumer } = behaviours(ledger);
  sim.events.subscribe((event) => {
    if (event.type === "doubt") ledger.doubts.add(event.tuple[1]);
    if (event.type === "peer" && event.change === "left") ledger.sessionsEnded++;
  });

  const holders = [sim.runtime({ store: { latency: 12 } }), sim.runtime({ store: true })];
  const actors = [sim.runtime(), sim.runtime({ store: true }), sim.runtime()];
  const stores = [
    [0, "queue"],
    [1, "queue"],
    [0, "solo"],
  ].map(([at, id]) => holders[at].component({ id, durable: true, attributes: { role: "holder" } }));
  let lives = 0;
  const populate = (runtime) => {
    // A local get that a crash cuts short loses its tuple with nobody left to tell, so beside the holders there are only loans.
    const agents = holders.includes(runtime) ? [consumer(true)] : [producer(), consumer(false), consumer(false)];
    const policy = ++lives % 3 === 0 ? { decide: () => "permit" } : undefined;
    runtime.component({ id: `actor${lives}`, attributes: { life: lives }, agents, policy });
  };
  for (const runtime of [...holders, ...actors]) populate(runtime);
  stir(sim, ledger, holders, actors, populate);

  await sim.run({ until: STORM });
  ledger.storming = false;
  await sim.run({ until: STORM + 8 * SESSION });
  const stuck = sim.waiting().map(({ component, waitsFor }) => `${component} still waits for ${waitsFor}`);
  const contents = await sim.run(Promise.all(stores.map((store) => store.qryAll([String, Number, Number]))));
  await sim.close();
  return { faults: [...stuck, ...brokenPromises(ledger, contents)].map((fault) => `seed ${seed}: ${fault}`), ledger };
}

/** As `weather`, with a failed run as one more fault. */
export const faultsOf = (seed) =>
  weather(seed).catch((error) => ({ faults: [`seed ${seed}: ${error.cause?.stack ?? error.stack}`] }));
