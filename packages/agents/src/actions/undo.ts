import type { Tuple } from "#knowledge";
import type { Action, Policy } from "#policy";
import type { Party } from "../ensemble/party.ts";
import { moveOn } from "./authorise.ts";

interface Step {
  readonly key: string | number;
  readonly action: Parameters<typeof moveOn>;
}

interface History {
  readonly before: Policy | undefined;
  after: Policy | undefined;
  /** False once something else has changed the policy in between. */
  intact: boolean;
  readonly steps: Step[];
}

/**
 * Moves policies on for actions whose outcome lies with another runtime. A quota must be charged at once, or actions
 * in flight could overdraw it, and so it is refunded for those that come to nothing. If the policy has changed again
 * meanwhile, the charge stands.
 */
export class Undo {
  #histories: Map<Party, History> | undefined;

  moveOn(key: string | number, action: Action, item: Tuple, subject: Party, object: Party): void {
    const party = subject.policy === undefined ? object : subject;
    const before = party.policy;
    if (before?.next === undefined && !this.#histories?.has(party)) return;
    const history = this.#histories?.get(party) ?? { before, after: before, intact: true, steps: [] };
    this.#histories = (this.#histories ?? new Map()).set(party, history);
    history.intact &&= history.after === before;
    history.steps.push({ key, action: [action, item, subject, object] });
    moveOn(action, item, subject, object);
    history.after = party.policy;
  }

  undo(cameToNothing: (key: string | number) => boolean): void {
    for (const [party, { before, after, intact, steps }] of this.#histories ?? []) {
      if (!intact || party.policy !== after || !steps.some(({ key }) => cameToNothing(key))) continue;
      party.policy = before;
      for (const { key, action } of steps) if (!cameToNothing(key)) moveOn(...action);
      party.ensemble.room.reconsider(party);
    }
  }
}
