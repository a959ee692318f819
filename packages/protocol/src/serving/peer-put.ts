import { addresses, Batch, hasExpired, type Member, type Party, select } from "#agents";
import { ProtocolError } from "#base";
import { decodePredicate, decodeTuple } from "#knowledge";
import type { RequestOf } from "../messages.ts";
import type { Service } from "./service.ts";

/** Stores the tuple at the members that the put addresses, and answers with how that went. */
function storeAndAnswer(service: Service, request: RequestOf<"put">, subject: Party): void {
  const { op, at, where, again } = request;
  const { core, store, directory } = service;
  const tuple = decodeTuple(request.tuple, core.limits);
  const group = where === undefined ? undefined : decodePredicate(where, core.limits);
  if (at === undefined && group === undefined) throw new ProtocolError("a put has neither at nor where");
  // A repeated put that is not remembered was stored by no durable component. The others are new since the restart.
  const objects = at?.map(directory.at) ?? select(subject, group).filter((member) => !again || store?.of(member));
  const timing = service.timingOf(request.times);
  if (timing !== undefined && objects.some((object) => object?.visible && hasExpired(object, timing))) {
    service.answerLast({ type: "stored", op, count: 0, missed: [...(at ?? []).keys()], expired: true });
    return;
  }
  const batch = new Batch(objects.length > 1 ? core : undefined);
  const missed: number[] = [];
  let [count, refused] = [0, false];
  let durable: Member | undefined;
  for (let index = 0; index < objects.length; index++) {
    const object = objects[index];
    const present = object?.visible && (at === undefined || addresses(subject, group ?? object.id, object));
    if (present && batch.put(tuple, subject, object, timing)) {
      count++;
      if (store?.of(object)) durable = object;
    } else {
      refused ||= present === true;
      if (at !== undefined) missed.push(index);
    }
  }
  if (durable !== undefined) {
    service.remember(op, { kind: "stored", count, missed });
    // The answer must wait for this memory too, even if an actuator consumed the tuple and nothing else is saved.
    batch.include(durable);
  }
  const answer = { type: "stored", op, count, missed } as const;
  service.answerLast(refused && count === 0 ? { ...answer, denied: true } : answer, batch.saved);
}

/** A repeat is answered from memory. A put to a durable component that may be about to come back waits for it. */
export function servePut(service: Service, request: RequestOf<"put">, subject: Party): void {
  const { op, at = [] } = request;
  const memory = service.memoryOf(op);
  if (memory?.kind === "stored") {
    service.answerLast({ type: "stored", op, count: memory.count, missed: memory.missed });
    return;
  }
  const { directory } = service;
  const awaited = service.store && at.find((address) => directory.isExpected(address));
  if (awaited === undefined) {
    storeAndAnswer(service, request, subject);
    return;
  }
  service.admit(op, () => {
    const stopWaiting = directory.onReturn(awaited, () => {
      service.open.delete(op);
      service.attempt(op, () => servePut(service, request, subject));
    });
    return { cancel: () => void (service.open.delete(op) && stopWaiting()) };
  });
}
