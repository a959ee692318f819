import type { Tuple } from "#knowledge";
import type { Cancel } from "#ports";
import { permits } from "../actions/authorise.ts";
import { moveOn } from "../actions/move-on.ts";
import { Member } from "./member.ts";

export type Receiver<Message> = (message: Message, sender: Member) => void;

/**
 * Best-effort messages to everyone in reach, for behaviours that run in rounds. Receivers share the one message, which
 * must be immutable, and no event is emitted for it. Policies judge each delivery as a `put` of `item`.
 */
export class NeighbourChannel<Message> {
  readonly #item: Tuple;
  readonly #receivers = new Map<Member, Receiver<Message>>();

  constructor(item: Tuple) {
    this.#item = Object.freeze([...item]);
  }

  listen(member: Member, receiver: Receiver<Message>): Cancel {
    this.#receivers.set(member, receiver);
    return () => void this.#receivers.delete(member);
  }

  send(sender: Member, message: Message): void {
    const { ensemble } = sender;
    const { reach } = ensemble;
    for (const member of reach.around(sender)?.members() ?? this.#receivers.keys()) {
      if (!(member instanceof Member)) continue;
      const receiver = this.#receivers.get(member);
      if (receiver === undefined || member === sender || !member.visible || !reach.reaches(sender, member)) continue;
      if (!permits("put", this.#item, sender, member)) continue;
      moveOn("put", this.#item, sender, member);
      receiver(message, sender);
    }
    ensemble.settle();
  }
}
