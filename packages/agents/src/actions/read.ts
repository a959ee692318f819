import { expose } from "#knowledge";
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
    const found = this.remote?.granted() ?? oldestMatch(this) ?? this.remote?.accept();
    if (found !== undefined) this.serve(found);
    return found !== undefined;
  }

  serve(found: LocalRead | FoundElsewhere): void {
    this.pending.choose(this);
    const tuple = expose(found.tuple);
    this.finish(tuple, tuple, found.commit());
  }

  describe(): string {
    return this.phrase(this.action);
  }

  protected request(peers: Peers, target: Target): RemoteRead {
    return peers.read(this, target);
  }
}
