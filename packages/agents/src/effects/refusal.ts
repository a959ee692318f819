import { formatPattern, formatTuple, type Pattern, type Tuple } from "#knowledge";
import { type Action, type AppliedRule, ask, type Policy, type PolicyRequest } from "#policy";
import { brief, DeniedError } from "../model/errors.ts";
import type { Party } from "../model/party.ts";
import { policyBeforeReservations } from "./charges.ts";
import { isLook, refuser, requestOf } from "./judge.ts";

/** The error for a subject that the object's policy has refused. It says nothing of that policy's rules. */
export function deniedByObject(action: Action, tuple: Tuple, subject: string, object: string): DeniedError {
  return new DeniedError(`"${object}" refuses ${action} ${brief(formatTuple(tuple))} by "${subject}"`, {
    action,
    by: "object",
    rules: [],
  });
}

/** Whether a policy refuses an action only because of others that are still in flight. See `Refusal.provisional`. */
export function isRefusedProvisionally(action: Action, tuple: Tuple, subject: Party, object: Party): boolean {
  if ((policyBeforeReservations(subject) ?? policyBeforeReservations(object)) === undefined) return false;
  const judge = refuser(action, tuple, subject, object);
  return judge !== undefined && new Refusal(judge, action, tuple, subject, object).provisional;
}

/** A policy's refusal of one action. Nobody hears of it until `report` is called. */
export class Refusal {
  readonly #judge: Party;
  readonly #policy: Policy | undefined;
  readonly #request: PolicyRequest;
  readonly #subject: Party;
  readonly #object: Party;

  constructor(judge: Party, action: Action, tuple: Tuple, subject: Party, object: Party) {
    this.#judge = judge;
    this.#policy = judge.policy;
    this.#request = requestOf(action, tuple, subject, object);
    this.#subject = subject;
    this.#object = object;
  }

  /** Whether the policy would permit the action but for others that are still in flight, and may yet be refunded. */
  get provisional(): boolean {
    const earlier = policyBeforeReservations(this.#judge);
    try {
      return earlier !== undefined && ask(earlier, this.#request) === "permit";
    } catch {
      return false;
    }
  }

  /** Logs the refusal, and emits a `denial` event. A read passes its template, so that no withheld tuple shows. */
  report(asked: Pattern = this.#request.item): void {
    const [request, subject, object] = [this.#request, this.#subject, this.#object];
    const { action } = request;
    if (isLook(action, subject)) return;
    const { core } = this.#judge;
    const time = core.clock.now();
    const by = this.#judge === subject ? "subject" : "object";
    const policy = this.#policy;
    core.denials.add({ time, request, by, asked, subject: subject.address, object: object.address, policy });
    if (!core.events.observed) return;
    core.emit({
      type: "denial",
      time,
      action,
      subject: subject.id,
      object: object.id,
      by,
      rules: this.#rules(),
      asked: formatPattern(asked),
    });
  }

  /** Reports the refusal, and gives the error that tells the subject as much of it as the subject may know. */
  reportAsError(): DeniedError {
    this.report();
    const { action, item } = this.#request;
    const { id } = this.#subject;
    if (this.#judge !== this.#subject) return deniedByObject(action, item, id, this.#object.id);
    const what = action === "fresh" ? action : `${action} ${brief(formatTuple(item))}`;
    const rules = this.#rules();
    const lines = rules.filter((rule) => rule.effect === "deny").map((rule) => rule.line);
    const reason = lines.length > 0 ? `denied at line ${brief(lines.join(", "))}` : "nothing permits it";
    return new DeniedError(`the policy of "${id}" refuses its own ${what}: ${reason}`, {
      action,
      by: "subject",
      rules,
    });
  }

  #rules(): readonly AppliedRule[] {
    try {
      return this.#policy?.explain?.(this.#request) ?? [];
    } catch (error) {
      this.#judge.core.report(this.#judge.id, "the policy", error);
      return [];
    }
  }
}
