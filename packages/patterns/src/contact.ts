import { type Neighbour, RemoteSeat } from "#neighbours";
import type { Identity, Key } from "./search/frame.ts";

/** A neighbour, with the key and the id by which searches and snapshots know it. */
export interface Contact extends Identity {
  readonly neighbour: Neighbour;
}

export const keyOf = (neighbour: Neighbour): Key =>
  neighbour instanceof RemoteSeat ? `${neighbour.peer}/${neighbour.seat}` : neighbour.address;
