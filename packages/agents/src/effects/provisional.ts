// A verdict is provisional while it would be the opposite without the charges that are reserved for actions in flight.
// Callers that will hear the outcome of those actions wait for it, and so get the verdict that one runtime would give.

import type { Stored, Tuple } from "#knowledge";
import { ask, type Policy, type PolicyRequest } from "#policy";
import type { LocalRead } from "../model/effect.ts";
import type { Member } from "../model/member.ts";
import type { Party } from "../model/party.ts";
import type { Demand } from "../model/waiter.ts";
import { policyBeforeReservations, policyReplacementsOf } from "./charges.ts";
import { requestOf } from "./judge.ts";
import { withhold } from "./permitted.ts";
import { PreparedRead } from "./read.ts";

/** A policy that throws is reported when it gives its real verdict, not here. */
function quietlyPermits(policy: Policy | undefined, request: PolicyRequest): boolean {
  try {
    return policy === undefined || ask(policy, request) === "permit";
  } catch {
    return false;
  }
}

function dependsOnReservations(judge: Party, request: PolicyRequest): boolean {
  const earlier = policyBeforeReservations(judge);
  return earlier !== undefined && quietlyPermits(earlier, request) !== quietlyPermits(judge.policy, request);
}

/** Whether the sender's verdict on a put to another runtime is provisional. */
export function isPutProvisional(tuple: Tuple, subject: Member, object: Party): boolean {
  if (policyBeforeReservations(subject) === undefined) return false;
  return dependsOnReservations(subject, requestOf("put", tuple, subject, object));
}

/**
 * An arrival for a watcher elsewhere, on which the holder's verdict is provisional. It keeps the attributes of that
 * moment.
 */
export class PostponedRead {
  readonly #demand: Demand;
  readonly #holder: Member;
  readonly #item: Stored;
  readonly #request: PolicyRequest;
  readonly #replacements: number;

  private constructor(demand: Demand, holder: Member, item: Stored, request: PolicyRequest) {
    this.#demand = demand;
    this.#holder = holder;
    this.#item = item;
    this.#request = request;
    this.#replacements = policyReplacementsOf(holder);
  }

  /** Undefined if the verdict can be given now. */
  static ifProvisional(demand: Demand, holder: Member, item: Stored): PostponedRead | undefined {
    if (policyBeforeReservations(holder) === undefined) return undefined;
    const request = requestOf(demand.action, item.tuple, demand.subject, holder);
    return dependsOnReservations(holder, request) ? new PostponedRead(demand, holder, item, request) : undefined;
  }

  get provisional(): boolean {
    return this.#samePolicy && dependsOnReservations(this.#holder, this.#request);
  }

  /** Gives the verdict. A policy that was set after the arrival cannot permit it. */
  prepare(): LocalRead | undefined {
    const [demand, holder, item] = [this.#demand, this.#holder, this.#item];
    if (this.#samePolicy && quietlyPermits(holder.policy, this.#request))
      return new PreparedRead(demand.action, demand.subject, holder, item, "prepared");
    withhold(demand, holder, item, holder);
    return undefined;
  }

  get #samePolicy(): boolean {
    return policyReplacementsOf(this.#holder) === this.#replacements;
  }
}
