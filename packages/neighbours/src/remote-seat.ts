import type { Party } from "#agents";
import type { Neighbour } from "./neighbour.ts";

/** A seat of another runtime, as that one last described it. */
export class RemoteSeat implements Neighbour {
  readonly address: number;
  readonly id: string;
  readonly party: Party;
  readonly peer: string;
  /** Its address in its own runtime. */
  readonly seat: number;

  constructor(party: Party, peer: string, seat: number) {
    this.address = party.address;
    this.id = party.id;
    this.party = party;
    this.peer = peer;
    this.seat = seat;
  }
}
