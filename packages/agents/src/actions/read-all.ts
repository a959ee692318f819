import type { Stored, Tuple } from "#knowledge";
import type { Member } from "../ensemble/member.ts";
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

/** A `getAll` or a `qryAll`. Policies judge each tuple as an action of its own. */
export class ReadAll extends Read {
  override attempt(): boolean {
    const holders = this.#holders();
    const tuples: Tuple[] = [];
    for (const holder of holders) {
      const matches: Stored[] = [];
      holder.repository.find(this.pattern, (item) => {
        matches.push(item);
        return false;
      });
      for (const item of matches) if (mayHave(this, holder, item.tuple)) tuples.push(this.obtain(holder, item));
    }
    this.pending.resolve(tuples, allSaved(holders));
    return true;
  }

  #holders(): Member[] {
    if (typeof this.target !== "string") return select(this.subject, this.target);
    const match = oldestMatch(this);
    return match === undefined ? [] : [match.holder];
  }
}
