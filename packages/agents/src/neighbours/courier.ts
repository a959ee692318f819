import type { Ensemble } from "../ensemble/ensemble.ts";
import type { Neighbour } from "./neighbour.ts";
import type { Seat } from "./seat.ts";

interface Parcel<Message> {
  readonly message: Message;
  readonly from: Neighbour;
  readonly to: Seat<Message>;
}

/** Hands messages to this runtime's seats in the order of their sending, before time moves on. */
export class Courier<Message> {
  readonly #ensemble: Ensemble;
  #parcels: Parcel<Message>[] = [];

  constructor(ensemble: Ensemble) {
    this.#ensemble = ensemble;
  }

  /** False if nobody is there to take it. */
  carry(message: Message, from: Neighbour, to: Seat<Message>): boolean {
    if (to.receiver === undefined) return false;
    if (this.#parcels.push({ message, from, to }) > 1) return true;
    const { clock } = this.#ensemble;
    // Seats that answer each other for ever must not keep a real runtime from its sockets.
    const rest = clock.pace();
    if (rest === undefined) clock.soon(this.#deliver);
    else void rest.then(this.#deliver);
    return true;
  }

  readonly #deliver = (): void => {
    const parcels = this.#parcels;
    this.#parcels = [];
    for (const { message, from, to } of parcels) {
      try {
        to.receiver?.(message, from);
      } catch (error) {
        this.#ensemble.report(to.id, to.neighbourhood.topic.join(" "), error);
      }
    }
    this.#ensemble.settle();
  };
}
