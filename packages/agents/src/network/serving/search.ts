import { addresses, select } from "../../actions/route.ts";
import type { Member } from "../../ensemble/member.ts";
import type { Party } from "../../ensemble/party.ts";
import type { Target, Waiter } from "../../ensemble/waiter.ts";
import { type Open, seat, unseat } from "./guest.ts";
import type { Service } from "./service.ts";

/** A peer's search for a name, which stays open until a component with that name is in reach. */
class Search implements Waiter, Open {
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
    this.age = subject.ensemble.nextAge();
    subject.ensemble.room.senders.add(name, this);
    seat(this);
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
    answer(this.#service, this.#op, members);
  }

  update(subject: Party): void {
    unseat(this);
    this.subject = subject;
    seat(this);
    this.retry();
  }

  cancel(): void {
    this.subject.ensemble.room.senders.remove(this.#name, this);
    unseat(this);
    this.#service.open.delete(this.#op);
  }
}

function answer(service: Service, op: number, members: readonly Member[]): void {
  service.answerIfRoom({
    type: "found",
    op,
    holders: members.map((member) => service.network.directory.publish(member)),
  });
}

/** Answers with the components that a target includes now, and for a name again once there is one. */
export function find(service: Service, op: number, subject: Party, target: Target, wait: boolean): void {
  const members = select(subject, target);
  if (wait && members.length === 0 && typeof target === "string")
    service.admit(op, () => new Search(service, op, subject, target));
  answer(service, op, members);
}
