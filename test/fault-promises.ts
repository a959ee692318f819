import { scopeOf } from "#agents";
import { tagOf } from "./fault-policies.ts";

/** What the agents saw, which the promises are checked against. */
export class Ledger {
  serial = 0;
  sent = new Map();
  gets = [];
  takes = [];
  worked = new Set();
  doubts = new Set();
  /** For each actor's id: the tuples that it has got and seen, and how many of its puts were surely stored. */
  actors = new Map();
  /** For each holder: how many events of each action it has emitted in its present life. */
  emitted = [];
  refusals = 0;
  sessionsEnded = 0;
  actorsLost = 0;
  heals = 0;
  storming = true;
  /** The promises that were seen to be broken during the run. */
  faults = [];
  /** How often the herd's lock has changed hands, and how often its waiters have held up a tuple. */
  handovers = 0;
  lapses = 0;
  /** How many orders have ended in each way, and how many commands were obeyed. */
  results = 0;
  deadLetters = 0;
  commands = 0;
  /** For each tuple that is being worked on, the signal of its loan. */
  loans = new Map();

  /** Does the work on a loan, and notes it if another loan of the same tuple has neither ended nor been aborted. */
  async whileHolding(name, signal, work) {
    if (this.loans.get(name)?.aborted === false) this.faults.push(`${name} is on loan twice`);
    this.loans.set(name, signal);
    try {
      await work();
    } finally {
      if (this.loans.get(name) === signal) this.loans.delete(name);
    }
  }
}

export function brokenPromises(ledger, stores) {
  const faults = [];
  const times = (list, n) => list.filter((each) => each === n).length;
  const left = stores.flatMap((tuples) => tuples.map(([, n]) => n));
  for (const [n, { kind, count, denied }] of ledger.sent) {
    const fault = (what) => faults.push(`${kind} ${n} ${what}`);
    const copies = times(left, n) + times(ledger.gets, n) + times(ledger.takes, n);
    if (copies > 0 && (denied || tagOf(n) === "spam")) fault("was refused and is stored");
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

/** No refused tuple has got through, no quota is overdrawn, and policies were charged for just what happened. */
export function brokenPolicies(ledger, holders, actors, stores) {
  const faults = [];
  const policyOf = (handle) => scopeOf(handle).member.policy;
  for (const handle of actors) {
    const { got, unworked, seen, stored, unsure, trusted } = ledger.actors.get(handle.id);
    const { used, quotas } = policyOf(handle) ?? {};
    const fault = (what) => faults.push(`${handle.id} ${what}`);
    for (const n of [...got, ...seen]) {
      if (tagOf(n) === "private" && !trusted) fault(`has read the private ${n}`);
      if (tagOf(n) === "junk" && policyOf(handle) !== undefined) fault(`has read the junk ${n}`);
    }
    if (used === undefined) continue;
    const gets = got.length + unworked;
    if (gets > quotas.get || stored > quotas.put) fault("has overdrawn a quota");
    if (used.get !== gets) fault(`was charged for ${used.get} gets and made ${gets}`);
    if (used.qry !== seen.length) fault(`was charged for ${used.qry} queries and made ${seen.length}`);
    if (used.put < stored || used.put > stored + unsure) fault(`was charged for ${used.put} puts and made ${stored}`);
  }
  for (const [i, handle] of holders.entries()) {
    const { used, quotas } = policyOf(handle);
    const [charged, emitted] = [used, ledger.emitted[i]].map((counts) => JSON.stringify(counts));
    if (used !== undefined && charged !== emitted)
      faults.push(`holder ${i} was charged for ${charged}, not ${emitted}`);
    if (ledger.emitted[i].qry > quotas?.qry) faults.push(`holder ${i} has overdrawn its quota`);
    for (const [, n] of handle.id === "solo" ? stores[i] : [])
      if (tagOf(n) === "secret" && ledger.sent.get(n).guarded) faults.push(`the secret ${n} is at solo`);
  }
  return faults;
}
