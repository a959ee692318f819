import type { Neighbour, Seat } from "#neighbours";
import { type Contact, keyOf } from "../contact.ts";
import { fromText, type Scalar, setOf } from "../language/datum.ts";
import type { Message } from "./messages.ts";

/** A node's neighbours in the forms that L needs, each made again only when they have changed. */
export class Contacts {
  readonly #seat: Seat<Message>;
  #known: readonly Neighbour[] | undefined;
  #list: readonly Contact[] = [];
  #ids: readonly Scalar[] | undefined;

  constructor(seat: Seat<Message>) {
    this.#seat = seat;
  }

  list(): readonly Contact[] {
    const neighbours = this.#seat.neighbours();
    if (neighbours === this.#known) return this.#list;
    this.#known = neighbours;
    this.#list = neighbours.map((neighbour) => ({ key: keyOf(neighbour), id: fromText(neighbour.id), neighbour }));
    this.#ids = undefined;
    return this.#list;
  }

  ids(): readonly Scalar[] {
    const list = this.list();
    this.#ids ??= setOf(list.map(({ id }) => id));
    return this.#ids;
  }
}
