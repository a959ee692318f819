import { type Lent, type Member, ReservedPuts, type StagedPut } from "#agents";
import type { Tuple } from "#knowledge";
import type { Ask, Granted } from "./ask.ts";
import type { Offered } from "./offered.ts";

/** The taker's side of a loan from another runtime. */
export class RemoteLoan implements Lent {
  readonly tuple: Tuple;
  readonly attempt: number;
  readonly fence: number;
  readonly lacks: Lent["lacks"];
  readonly since: number;
  readonly lapsed: boolean;
  readonly #ask: Ask;
  readonly #taker: Member;
  readonly #item: Offered;

  constructor(ask: Ask, taker: Member, item: Offered, grant: Granted, lapsed: boolean) {
    this.tuple = item.tuple;
    this.attempt = grant.attempt;
    this.fence = grant.fence ?? 0;
    this.lacks = ask.peer.old ? ask.peer.lacks : undefined;
    this.since = ask.acceptedAt;
    this.lapsed = lapsed;
    this.#ask = ask;
    this.#taker = taker;
    this.#item = item;
  }

  /** The taker's policy judges the puts first, and stays charged for them unless they are known to have failed. */
  finish(puts: readonly StagedPut[]): Promise<void> {
    const { holder } = this.#item;
    const { peer } = this.#ask;
    if (puts.length > 0) peer.checkRoom();
    const reserved = new ReservedPuts(puts, this.#taker, holder);
    return new Promise((resolve, reject) => {
      const done = (error: Error | undefined, unsure: boolean): void => {
        if (error === undefined || unsure) reserved.commit();
        else reserved.abort();
        if (error === undefined) resolve();
        else reject(error);
      };
      this.#ask.finish({ holder: holder.id, puts, done });
    });
  }

  giveBack(reason: string): void {
    this.#ask.abandon(reason);
  }
}
