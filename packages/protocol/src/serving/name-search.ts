import { addresses, type Member, type Party, select, type Waiter } from "#agents";
import type { RequestOf } from "../messages.ts";
import { decodeTarget } from "../wire.ts";
import { enterFromPeer, leaveFromPeer } from "./peer-waiter.ts";
import type { OpenRequest, Service } from "./service.ts";

/** A peer's search for a name, which stays open until a component with that name is in reach. */
class NameSearch implements Waiter, OpenRequest {
  readonly age: number;
  subject: Party;
  woken = false;
  refusedAt: undefined;
  readonly #service: Service;
  readonly #op: number;
  readonly #name: string;

  constructor(service: Service, op: number, subject: Party, name: string) {
    this.#service = service;
    this.#op = op;
    this.#name = name;
    this.subject = subject;
    this.age = subject.core.nextAge();
    subject.core.room.byName.add(name, this);
    enterFromPeer(this);
  }

  reads(): boolean {
    return false;
  }

  readyAt(object: Member): boolean {
    return addresses(this.subject, this.#name, object);
  }

  retry(): void {
    const members = select(this.subject, this.#name);
    if (members.length === 0) return;
    this.cancel();
    answerFound(this.#service, this.#op, members);
  }

  update(subject: Party): void {
    leaveFromPeer(this);
    this.subject = subject;
    enterFromPeer(this);
    this.retry();
  }

  cancel(): void {
    this.subject.core.room.byName.remove(this.#name, this);
    leaveFromPeer(this);
    this.#service.open.delete(this.#op);
  }
}

function answerFound(service: Service, op: number, members: readonly Member[]): void {
  service.answerIfRoom({
    type: "found",
    op,
    holders: members.map((member) => service.directory.publish(member)),
  });
}

/** Answers with the components that a target includes now, and for a name again once there is one. */
export function serveFind(service: Service, request: RequestOf<"find">, subject: Party): void {
  const { op, wait } = request;
  const target = decodeTarget(request, service.core.limits);
  const members = select(subject, target);
  if (wait && members.length === 0 && typeof target === "string")
    service.admit(op, () => new NameSearch(service, op, subject, target));
  answerFound(service, op, members);
}
