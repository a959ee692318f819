import type { RuntimeCore } from "#agents";
import type { Neighbour } from "./neighbour.ts";
import type { Seat } from "./seat.ts";

interface Queued<Message> {
  readonly message: Message;
  readonly from: Neighbour;
  readonly to: Seat<Message>;
}

/** Hands messages to this runtime's seats in the order of their sending, before time moves on. */
export class MessageQueue<Message> {
  readonly #core: RuntimeCore;
  #queued: Queued<Message>[] = [];

  constructor(core: RuntimeCore) {
    this.#core = core;
  }

  /** False if nobody is there to take it. */
  add(message: Message, from: Neighbour, to: Seat<Message>): boolean {
    if (to.receiver === undefined) return false;
    if (this.#queued.push({ message, from, to }) > 1) return true;
    // Seats that answer each other for ever must not keep a real runtime from its sockets.
    this.#core.clock.soonPaced(this.#deliver);
    return true;
  }

  readonly #deliver = (): void => {
    const queued = this.#queued;
    this.#queued = [];
    for (const { message, from, to } of queued) {
      try {
        to.receiver?.(message, from);
      } catch (error) {
        this.#core.report(to.id, to.neighbourhood.topic.join(" "), error);
      }
    }
  };
}
