import { expose, type Pattern } from "#knowledge";
import { Batch, matchesToJudge, prepareRead } from "../effects/index.ts";
import type { Peers, RemoteReadAll } from "../model/peers.ts";
import type { Target } from "../model/waiter.ts";
import { holdersOf } from "./matches.ts";
import type { Pending } from "./pending.ts";
import { ReadBranch } from "./read-branch.ts";

/** A `getAll` or a `qryAll`. Policies judge each tuple as an action of its own. It waits only for other runtimes. */
export class ReadAll extends ReadBranch<RemoteReadAll> {
  constructor(pending: Pending, action: "get" | "qry", pattern: Pattern, target: Target | undefined) {
    super(pending, action, pattern, target);
    pending.timeAs(`${action}All`);
  }

  /** The tuples here are taken last, so that a timeout while other runtimes are asked has taken nothing. */
  attempt(): boolean {
    if (this.awaitsUnaskedPeers && !(typeof this.target === "string" && holdersOf(this).length > 0)) return false;
    if (this.remote?.gather() === false) return false;
    this.conclude();
    return true;
  }

  override conclude(): void {
    const byName = typeof this.target === "string";
    const tuples = this.remote?.commit().map(expose) ?? [];
    const batch = new Batch();
    for (const holder of byName && tuples.length > 0 ? [] : holdersOf(this)) {
      for (const item of matchesToJudge(this, holder)) {
        const read = prepareRead(this, holder, item);
        if (read === undefined) continue;
        batch.commit(read);
        tuples.push(expose(read.tuple));
      }
      batch.include(holder);
    }
    this.pending.resolve(tuples, batch.saved);
  }

  /** It is in no index, so no single tuple is ever offered to it. */
  serve(): void {}

  override listen(): void {
    this.askPeers();
  }

  override unlisten(): void {
    this.remote?.stop();
  }

  describe(): string {
    return this.phrase(`${this.action}All`);
  }

  protected request(peers: Peers, target: Target): RemoteReadAll {
    return peers.readAll(this, target);
  }
}
