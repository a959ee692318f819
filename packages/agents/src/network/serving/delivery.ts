import { ProtocolError } from "#base";
import { decodePredicate, decodeTuple } from "#knowledge";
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
  if (at === undefined && group === undefined) throw new ProtocolError("a put has neither at nor where");
  // A repeat finds no memory only if no durable component stored it. Any other is not the one that it was sent to.
  const objects =
    at?.map(directory.at) ?? select(subject, group).filter((member) => !again || ensemble.store?.of(member));
  const receivers: Member[] = [];
  const missed: number[] = [];
  let refused = false;
  if (objects.length > 1) ensemble.room.hold();
  for (let index = 0; index < objects.length; index++) {
    const object = objects[index];
    const present = object?.visible && (at === undefined || addresses(subject, group ?? object.id, object));
    if (present && permits("put", tuple, subject, object)) {
      enact("put", tuple, subject, object);
      store(object, tuple);
      receivers.push(object);
    } else {
      refused ||= present === true;
      if (at !== undefined) missed.push(index);
    }
  }
  const count = receivers.length;
  if (ensemble.store && receivers.some((member) => ensemble.store?.of(member)))
    service.remember(op, { kind: "stored", count, missed });
  service.answerForGood(
    refused && count === 0
      ? { type: "stored", op, count, missed, denied: true }
      : { type: "stored", op, count, missed },
    allSaved(receivers),
  );
}
