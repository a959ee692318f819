import { expose, type Tuple } from "#knowledge";
import type { Action } from "#policy";
import { Member } from "../model/member.ts";
import type { Party } from "../model/party.ts";
import { chargeBoth } from "./charges.ts";
import { isLook } from "./judge.ts";

/**
 * Records that an action happens: the policies move on, unless they were charged when it was reserved, and the
 * runtime of the object emits the event. It comes before the tuples change, since those may change attributes.
 */
export function record(action: Action, tuple: Tuple, subject: Party, object: Party, charged: boolean): void {
  if (isLook(action, subject)) return;
  if (!charged) chargeBoth(action, tuple, subject, object);
  const { core } = object;
  if (!core.events.observed || !(object instanceof Member)) return;
  const time = core.clock.now();
  core.emit({ type: "action", time, action, subject: subject.id, object: object.id, tuple: expose(tuple) });
}
