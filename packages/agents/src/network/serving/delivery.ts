import { decodePredicate, decodeTuple } from "#knowledge";
import { ProtocolError } from "#ports";
import { enact, permits } from "../../actions/authorise.ts";
import { allSaved } from "../../actions/read-all.ts";
import { addresses, select } from "../../actions/route.ts";
import { store } from "../../component/knowledge.ts";
import type { Member } from "../../ensemble/member.ts";
import type { Party } from "../../ensemble/party.ts";
import type { RequestOf } from "../messages.ts";
import type { Service } from "./service.ts";

/** Stores a peer's tuple at the components that its put addresses, and says how that went. */
export function deliver(
  service: Service,
  { op, tuple: encoded, at, where, again }: RequestOf<"put">,
  subject: Party,
): void {
  const { ensemble } = subject;
  const { directory } = service.network;
  const tuple = decodeTuple(encoded, ensemble.limits);
  const group = where === undefined ? undefined : decodePredicate(where, ensemble.limits);
  const isDurable = (member: Member): boolean => ensemble.store?.of(member) !== undefined;
  if (at === undefined && group === undefined) throw new ProtocolError("a put has neither at nor where");
  // A repeat finds no memory only if no durable component stored it. Any other is not the one that it was sent to.
  const objects =
    at?.map((address) => directory.at(address)) ??
    select(subject, group).filter((member) => !again || isDurable(member));
  const present = objects.map((object) =>
    object?.visible && addresses(subject, group ?? object.id, object) ? object : undefined,
  );
  const receivers: Member[] = [];
  const missed: number[] = [];
  if (present.length > 1) ensemble.room.hold();
  present.forEach((object, index) => {
    if (object === undefined || !permits("put", tuple, subject, object)) {
      if (at !== undefined) missed.push(index);
      return;
    }
    enact("put", tuple, subject, object);
    store(object, tuple);
    receivers.push(object);
  });
  const outcome = { count: receivers.length, missed };
  const denied = (receivers.length === 0 && present.some((object) => object !== undefined)) || undefined;
  if (receivers.some(isDurable)) service.remember(op, { kind: "stored", ...outcome });
  service.answerForGood({ type: "stored", op, ...outcome, denied }, allSaved(receivers));
}
