import { fits, type Tuple, type Value } from "#knowledge";
import type { StagedPut } from "../model/effect.ts";
import { Member, type TupleTracker } from "../model/member.ts";
import type { Party } from "../model/party.ts";
import { storeTuple } from "./arrival.ts";
import { type Charge, confirmCharge, refund, reserveCharges } from "./charges.ts";
import { refuser } from "./judge.ts";
import { recordReserved } from "./record.ts";
import { Refusal } from "./refusal.ts";

/** Shows policies a holder's attributes as they will be after some puts, without a change that anyone else can see. */
class Preview {
  readonly #holder: Member;
  readonly #followed: readonly { tracker: TupleTracker; actual: Value | undefined; more: Tuple[] }[];

  constructor(holder: Member) {
    this.#holder = holder;
    this.#followed = (holder.trackers ?? []).map((tracker) => ({
      tracker,
      actual: holder.values[tracker.name],
      more: [],
    }));
  }

  add({ tuple, timing }: StagedPut): void {
    const holder = this.#holder;
    if (timing?.shows !== undefined || holder.actuators?.some(({ pattern }) => fits(pattern, tuple))) return;
    for (const { tracker, more } of this.#followed)
      if (fits(tracker.pattern, tuple) && more.push(tuple))
        holder.setValue(tracker.name, tracker.valueWith(holder, more));
  }

  end(): void {
    for (const { tracker, actual, more } of this.#followed)
      if (more.length > 0) this.#holder.setValue(tracker.name, actual);
  }
}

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
    const isJudged = puts.length > 1 && (taker.policy ?? holder.policy) !== undefined;
    const preview = isJudged && holder instanceof Member ? new Preview(holder) : undefined;
    for (const [place, put] of puts.entries()) {
      const { tuple } = put;
      const judge = refuser("put", tuple, taker, holder);
      if (judge !== undefined) {
        const error = new Refusal(judge, "put", tuple, taker, holder).reportAsError();
        preview?.end();
        this.abort();
        refused?.(place);
        throw error;
      }
      this.#charges.push(...reserveCharges("put", tuple, taker, holder));
      preview?.add(put);
    }
    preview?.end();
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
