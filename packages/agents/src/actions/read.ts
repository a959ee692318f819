import { expose } from "#knowledge";
import type { TimedAction } from "../model/durations.ts";
import type { FoundElsewhere, LocalRead } from "../model/effect.ts";
import type { Peers, RemoteRead } from "../model/peers.ts";
import type { Target } from "../model/waiter.ts";
import { oldestMatch } from "./matches.ts";
import { ReadBranch } from "./read-branch.ts";

/** A `get` or a `qry` of one tuple. */
export class Read extends ReadBranch<RemoteRead> {
  override get undecided(): boolean {
    return this.remote?.undecided() ?? this.awaitsUnaskedPeers;
  }

  override get awaitsOnlySilent(): boolean {
    return this.remote?.awaitsOnlySilent ?? super.awaitsOnlySilent;
  }

  /** A tuple that a peer has granted already goes first, then one that is here, and only then a peer's offer. */
  attempt(): boolean {
    const granted = this.remote?.granted();
    // An offer wakes the read, so the last attempt before a grant is when the wait for the holder began.
    if (granted === undefined && this.remote !== undefined) this.startTiming(this.timedAs);
    const found = granted ?? oldestMatch(this) ?? this.remote?.accept();
    if (found !== undefined) this.serve(found);
    return found !== undefined;
  }

  serve(found: LocalRead | FoundElsewhere): void {
    this.chooseFor(found);
    const tuple = expose(found.tuple);
    this.finish(tuple, tuple, found.commit());
  }

  describe(): string {
    return this.phrase(this.action);
  }

  protected get timedAs(): TimedAction {
    return this.action;
  }

  /** Ends the waiting, since there is a tuple. */
  protected chooseFor(found: LocalRead | FoundElsewhere): void {
    this.pending.choose(this);
    if (!("borrow" in found)) this.timeSaving(this.timedAs);
  }

  protected request(peers: Peers, target: Target): RemoteRead {
    return peers.read(this, target);
  }
}
