import { expose, type Tuple } from "#knowledge";
import { type Action, FrozenRequest, type Policy, type PolicyRequest, toPolicy } from "#policy";
import type { Party } from "../ensemble/party.ts";

/** A charge that has this many later ones behind it can no longer be refunded. */
const MOST_STEPS = 1024;

interface Step {
  readonly request: PolicyRequest;
  before: Policy | undefined;
  /** Whether its outcome still lies with another runtime. */
  open: boolean;
}

/** For each party with a charge still open: the steps that its policy has made since the oldest such charge. */
const histories = new WeakMap<Party, Step[]>();

/** Each policy gets a request of its own, so that one cannot change what the other sees. */
export function requestOf(action: Action, item: Tuple, subject: Party, object: Party): PolicyRequest {
  return new FrozenRequest(action, expose(item), subject.attributes, object.attributes);
}

function apply(party: Party, step: Step): void {
  step.before = party.policy;
  try {
    const next = party.policy?.next?.(step.request);
    if (next === undefined || next === party.policy) return;
    party.policy = toPolicy(next, "the result of next");
    party.ensemble.room.reconsider(party);
  } catch (error) {
    // Staying with the old policy would turn a broken quota into no quota.
    party.policy = { decide: () => "deny" };
    party.ensemble.report(party.id, "the policy", error);
  }
}

function trim(party: Party, history: Step[]): void {
  while (history.length > MOST_STEPS || history[0]?.open === false) history.shift();
  if (history.length === 0) histories.delete(party);
  else histories.set(party, history);
}

function advance(party: Party, open: boolean, ...action: Parameters<typeof requestOf>): Step | undefined {
  if (party.policy === undefined || (party.policy.next === undefined && !histories.has(party))) return undefined;
  const step: Step = { request: requestOf(...action), before: undefined, open };
  const history = histories.get(party) ?? (open ? [] : undefined);
  apply(party, step);
  if (history?.push(step)) trim(party, history);
  return step;
}

/** Moves both policies on to the ones that follow the action. */
export function moveOn(action: Action, item: Tuple, subject: Party, object: Party): void {
  if (subject.policy === undefined && object.policy === undefined) return;
  advance(subject, false, action, item, subject, object);
  if (object !== subject) advance(object, false, action, item, subject, object);
}

/** A new policy owes nothing for the actions of the old one. */
export function replacePolicy(party: Party, policy: Policy | undefined): void {
  party.policy = policy;
  party.ensemble.epoch++;
  histories.delete(party);
  party.ensemble.room.reconsider(party);
}

/**
 * Moves policies on for actions whose outcome lies with another runtime. A quota must be charged at once, or actions
 * in flight could overdraw it. An action that comes to nothing is refunded, by replaying the later steps without it.
 */
export class Charges {
  #charges: { readonly key: string | number; readonly party: Party; readonly step: Step }[] | undefined;

  add(key: string | number, action: Action, item: Tuple, subject: Party, object: Party): void {
    // Only one of the two is in this runtime, and the other has no policy here.
    const party = subject.policy === undefined ? object : subject;
    const step = advance(party, true, action, item, subject, object);
    if (step === undefined) return;
    this.#charges ??= [];
    this.#charges.push({ key, party, step });
  }

  /** Refunds some charges, and lets the others stand. */
  settle(cameToNothing: (key: string | number) => boolean = () => false): void {
    for (const { key, party, step } of this.#charges?.splice(0).reverse() ?? []) {
      const history = histories.get(party) ?? [];
      const at = cameToNothing(key) ? history.lastIndexOf(step) : -1;
      step.open = false;
      if (at >= 0) {
        party.policy = step.before;
        history.splice(at, 1);
        for (const later of history.slice(at)) apply(party, later);
        party.ensemble.room.reconsider(party);
      }
      trim(party, history);
    }
  }
}
