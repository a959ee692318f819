// The part of a storm with expiry, delays, retries and exactly-once results.
import { actuator, agent, DeniedError, LeaseLostError, SessionLostError, TimeoutError, where } from "scel";
import { sacpl } from "scel/policy";
import { scopeOf } from "#agents";

const RETRY = { attempts: 3, backoff: 150 };
const WITHIN = 250;
/** A delay rests on an estimate of the round trip, which may be too low by what one frame takes. */
const LONGEST_TRIP = 85;

/** The office takes no unlucky receipt, so those orders can never be finished. */
const POLICY = sacpl`
  <permit; target: {}> d-o <deny; target: { pattern-match(item, ("receipt", ?, "unlucky")) }>
`;

class Botched extends Error {}

function tolerate(error) {
  const expected = [TimeoutError, SessionLostError, LeaseLostError, DeniedError, Botched];
  if (!expected.some((kind) => error instanceof kind)) throw error;
}

export class Orders {
  /** By number: what its put resolved with, its times, the work that began on it, and whether a take resolved. */
  #orders = [];
  #fences = new Set();
  #ledger;
  #office;
  #sim;

  constructor(sim, ledger, runtime) {
    this.#sim = sim;
    this.#ledger = ledger;
    this.#office = runtime.component({ id: "office", durable: true, policy: POLICY });
  }

  /** Gives a runtime a clerk, who puts orders and commands and works on orders. It also has an actuator for commands. */
  populate(runtime) {
    const obey = actuator(["command", Number, Number], ([, shows, expires]) => {
      this.#ledger.commands++;
      if (this.#sim.now > expires + 1e-6) this.#fault("a command is obeyed after its ttl");
      if (this.#sim.now < shows - LONGEST_TRIP) this.#fault("a command is obeyed before its delay");
    });
    const agents = [agent("ordering", (self) => this.#order(self))(), agent("working", (self) => this.#work(self))()];
    runtime.component({ id: "clerk", attributes: { clerk: true }, actuators: [obey], agents });
  }

  /** Each order has come to exactly one end, or still waits. */
  check() {
    const { repository, delayed } = scopeOf(this.#office).member;
    const tuples = repository.all().map(({ tuple }) => tuple);
    if (delayed?.size > 0) this.#fault("an order is still hidden");
    for (const [n, { count, ttl, runs, taken }] of this.#orders.entries()) {
      const copies = (kind) => tuples.filter((each) => each[0] === kind && (each[1][1] ?? each[1]) === n).length;
      const [waiting, results, receipts, dead] = ["order", "result", "receipt", "dead"].map(copies);
      const ends = waiting + results + dead;
      const fault = (what) => this.#fault(`order ${n} ${what}`);
      if (ends > 1) fault(`has ${ends} ends`);
      if (ends === 0 && count === 1 && ttl === undefined) fault("has no end");
      if (ends + runs.length > 0 && count === 0) fault("had expired and is stored");
      if (results !== receipts || (taken && results === 0)) fault("has lost a part of its result");
      if (waiting > 0 && ttl !== undefined) fault("has outlived its ttl");
      if (runs.length > RETRY.attempts) fault("was attempted too often");
      this.#ledger.results += results;
      this.#ledger.deadLetters += dead;
    }
  }

  #fault(what) {
    this.#ledger.faults.push(what);
  }

  async #order(self) {
    const any = (...options) => options[Math.floor(self.random() * options.length)];
    while (this.#ledger.storming) {
      const order = { ttl: any(undefined, undefined, 600), runs: [] };
      const n = this.#orders.push(order) - 1;
      const options = { to: "office", ttl: order.ttl, delay: any(0, 0, 400), timeout: 2000 };
      order.count = await self.put(["order", n], options).catch(tolerate);
      const [now, delay, clerks] = [self.now(), any(0, 300), where`clerk == true`];
      await Promise.all([
        self.put(["command", now + delay, now + 500], { to: clerks, delay, ttl: 500, within: WITHIN }),
        self.members(clerks, { within: WITHIN }),
      ]);
      if (self.now() > now + WITHIN) this.#fault("a question outlasts its within");
      await self.sleep(2000 * self.random());
    }
  }

  async #work(self) {
    const work = async ([, n], { attempt, fence, put }) => {
      const { runs } = this.#orders[n];
      const last = runs.at(-1) ?? { attempt: 0, fence: 0, time: -Infinity };
      if (this.#fences.size === this.#fences.add(fence).size) this.#fault(`fence ${fence} is given twice`);
      if (fence <= last.fence || attempt <= last.attempt) this.#fault(`order ${n} has gone back in its count`);
      if (self.now() < last.time + RETRY.backoff) this.#fault(`order ${n} is retried too soon`);
      runs.push({ attempt, fence, time: self.now() });
      put(["result", n]);
      await self.sleep(300 * self.random());
      if (self.random() < 0.3) throw new Botched();
      put(["receipt", n, n % 13 === 0 ? "unlucky" : "plain"]);
      return n;
    };
    while (this.#ledger.storming) {
      const options = { from: "office", retry: RETRY, lease: self.random() < 0.3 ? 250 : undefined, timeout: 3000 };
      const n = await self.take(["order", Number], work, options).catch(tolerate);
      if (n !== undefined) this.#orders[n].taken = true;
    }
  }
}
