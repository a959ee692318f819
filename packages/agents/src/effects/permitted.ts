// Finds the tuples of one member that policies let a demand have.

import { findAfter, type Stored } from "#knowledge";
import type { Member } from "../model/member.ts";
import type { Party } from "../model/party.ts";
import type { Demand } from "../model/waiter.ts";
import { refuser } from "./judge.ts";
import { Refusal } from "./refusal.ts";
import { canRememberRefusals, type RefusedRun, refusedRunOf } from "./refused-runs.ts";

const FEW_REFUSED = 8;

/**
 * Notes that `judge` keeps a tuple from a demand. The demand is tried again when either side's policy or attributes
 * change, and the first refusal at each holder is reported.
 */
export function withhold(demand: Demand, holder: Member, { tuple }: Stored, judge: Party): void {
  const { action, subject } = demand;
  if (subject.core.room.retryOnChange(demand, holder) && demand.withheldAt?.(holder) !== false)
    new Refusal(judge, action, tuple, subject, holder).report(demand.pattern);
}

function mayHave(demand: Demand, holder: Member, item: Stored): boolean {
  const judge = refuser(demand.action, item.tuple, demand.subject, holder);
  if (judge !== undefined) withhold(demand, holder, item, judge);
  return judge === undefined;
}

export const isFor = (demand: Demand, holder: Member, item: Stored): boolean =>
  !demand.skips?.(holder, item) && mayHave(demand, holder, item);

/** After a few refusals in a row, it passes over the tuples that the same policies have refused before. */
export function oldestPermitted(demand: Demand, holder: Member): Stored | undefined {
  const { repository } = holder;
  let refused = 0;
  let run: RefusedRun | undefined;
  const first = repository.find(demand.pattern, (item) => {
    if (demand.skips?.(holder, item)) refused = -Infinity;
    else if (mayHave(demand, holder, item)) return true;
    else if (++refused === FEW_REFUSED) run = refusedRunOf(demand, holder);
    return run !== undefined;
  });
  return run === undefined ? first : firstAfter(run, demand, holder);
}

function firstAfter(run: RefusedRun, demand: Demand, holder: Member): Stored | undefined {
  let unbroken = true;
  const isPermitted = (item: Stored): boolean => {
    if (item.age <= run.end) return false;
    const skipped = demand.skips?.(holder, item) === true;
    const permitted = !skipped && mayHave(demand, holder, item);
    if (unbroken) run.end = skipped || permitted ? item.age - 1 : item.age;
    unbroken &&= !skipped;
    return permitted;
  };
  return findAfter(holder.repository, demand.pattern, isPermitted, run.end);
}

/** The matches at one member, oldest first, but for any at the start that SACPL policies refuse the demand. */
export function matchesToJudge(demand: Demand, holder: Member): Stored[] {
  const { repository } = holder;
  const skipsRefused = repository.size > FEW_REFUSED && canRememberRefusals(demand, holder);
  const after = skipsRefused ? (oldestPermitted(demand, holder)?.age ?? Infinity) - 1 : -1;
  const matches: Stored[] = [];
  const collect = (item: Stored): boolean => {
    if (item.age > after) matches.push(item);
    return false;
  };
  if (after < Infinity) findAfter(repository, demand.pattern, collect, after);
  return matches;
}
