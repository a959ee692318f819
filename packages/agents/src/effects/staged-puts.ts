import type { StagedPut } from "../model/effect.ts";
import { Member } from "../model/member.ts";
import type { Party } from "../model/party.ts";
import { storeTuple } from "./arrival.ts";
import { type Charge, confirmCharge, refund, reserveCharges } from "./charges.ts";
import { refuser } from "./judge.ts";
import { recordReserved } from "./record.ts";
import { Refusal } from "./refusal.ts";

/** A taker's puts to its holder, of which all take effect or none. Either `commit` or `abort` must follow. */
export class ReservedPuts {
  readonly #puts: readonly StagedPut[];
  readonly #taker: Party;
  readonly #holder: Party;
  readonly #charges: (Charge | undefined)[] = [];

  /**
   * Has the policies in this runtime judge the puts in turn, and charges them for each. At the first refusal it refunds
   * them, calls `refused` with the place of that put, and throws the `DeniedError`.
   */
  constructor(puts: readonly StagedPut[], taker: Party, holder: Party, refused?: (place: number) => void) {
    this.#puts = puts;
    this.#taker = taker;
    this.#holder = holder;
    for (const [place, { tuple }] of puts.entries()) {
      const judge = refuser("put", tuple, taker, holder);
      if (judge !== undefined) {
        const error = new Refusal(judge, "put", tuple, taker, holder).reportAsError();
        this.abort();
        refused?.(place);
        throw error;
      }
      this.#charges.push(...reserveCharges("put", tuple, taker, holder));
    }
  }

  /** Waiters see all the tuples arrive as one change. */
  commit(): void {
    const holder = this.#holder;
    this.#charges.forEach(confirmCharge);
    if (!(holder instanceof Member)) return;
    if (this.#puts.length > 1) holder.core.room.hold();
    for (const { tuple, timing } of this.#puts) {
      recordReserved(undefined, "put", tuple, this.#taker, holder);
      storeTuple(holder, tuple, timing);
    }
  }

  abort(): void {
    refund(this.#charges);
  }
}
