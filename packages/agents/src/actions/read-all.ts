import type { Stored, Tuple } from "#knowledge";
import type { Member } from "../ensemble/member.ts";
import type { Demand } from "../ensemble/waiter.ts";
import type { Terms } from "../network/asking/remote-read.ts";
import { mayHave } from "./authorise.ts";
import { Read } from "./read.ts";
import { oldestMatch, select } from "./route.ts";

/** Settles once every one of the members has saved its changes, or is undefined if they all have. */
export function allSaved(members: readonly Member[]): Promise<unknown> | undefined {
  const saving: Promise<void>[] = [];
  for (const { repository } of members) {
    const saved = repository.saved?.();
    if (saved !== undefined) saving.push(saved);
  }
  return saving.length === 0 ? undefined : Promise.all(saving);
}

/** The members that a read of all matches goes through. A name reaches only one. */
export function holdersOf(demand: Demand): Member[] {
  if (typeof demand.target !== "string") return select(demand.subject, demand.target);
  const match = oldestMatch(demand);
  return match === undefined ? [] : [match.holder];
}

export function matchesAt({ pattern }: Demand, holder: Member): Stored[] {
  const matches: Stored[] = [];
  holder.repository.find(pattern, (item) => {
    matches.push(item);
    return false;
  });
  return matches;
}

/** A `getAll` or a `qryAll`. Policies judge each tuple as an action of its own. */
export class ReadAll extends Read {
  protected override get terms(): Terms {
    return { mode: "all", tell: true };
  }

  /** The tuples here go last, so that a timeout while other runtimes are asked has taken nothing. */
  override attempt(): boolean {
    const byName = typeof this.target === "string";
    const { unasked, remote } = this;
    if (unasked !== undefined && !(byName && holdersOf(this).length > 0)) {
      unasked.checkRoom();
      return false;
    }
    if (remote?.gather(this.namedHere) === false) return false;
    const tuples: Tuple[] = remote?.harvest() ?? [];
    const holders = byName && tuples.length > 0 ? [] : holdersOf(this);
    for (const holder of holders) {
      for (const item of matchesAt(this, holder))
        if (mayHave(this, holder, item.tuple)) tuples.push(this.obtain(holder, item));
    }
    this.pending.resolve(tuples, allSaved(holders));
    return true;
  }

  override listen(): void {
    this.reachOut();
  }

  override unlisten(): void {
    this.remote?.stop();
  }

  override retry(): void {
    this.pending.attempt();
  }

  override describe(): string {
    return this.phrase(`${this.action}All`);
  }
}
