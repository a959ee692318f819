import type { OutgoingRead, RemoteReadAll, Target } from "#agents";
import type { Tuple } from "#knowledge";
import { Asks, wantOf } from "./asks.ts";
import type { Offered } from "./offered.ts";
import type { PeerList } from "./peer.ts";

/** A `getAll` or a `qryAll` at the peers that there are when it starts. */
export class ReadAllAtPeers extends Asks implements RemoteReadAll {
  constructor(list: PeerList, read: OutgoingRead, target: Target) {
    super(list, read, wantOf(read, target, { mode: "all", tell: true }));
  }

  /**
   * For a predicate it accepts every offer, and for a name only the first. A grant hides its tuples until the read
   * ends, while an offer lapses. So for a predicate nothing is accepted until every peer has answered, unless the read
   * ends at a set time.
   */
  gather(): boolean {
    const byName = typeof this.read.target === "string";
    if (!byName && !this.read.pending.hasDeadline && this.some("asked")) return false;
    for (const ask of this.asks.keys()) {
      if (ask.state.name !== "offered" || !this.acceptPermitted(ask, ask.state.items) || !byName) continue;
      // A sure offer ends the read, and that withdraws the other asks.
      if (this.some("granted")) return true;
      for (const other of this.asks.keys()) if (other !== ask) this.abandon(other);
    }
    return !this.undecided();
  }

  commit(): Tuple[] {
    const tuples: Tuple[] = [];
    for (const ask of this.asks.keys()) {
      if (ask.state.name !== "granted") continue;
      const back: Offered[] = [];
      for (const item of ask.state.items) {
        const effect = this.screen.prepare(item);
        void effect?.commit();
        if (effect === undefined) back.push(item);
        else tuples.push(item.tuple);
      }
      ask.release(back);
    }
    return tuples;
  }
}
