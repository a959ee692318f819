// A read gets the oldest match that policies permit, so each read would judge the same withheld tuples again. The
// verdict of a SACPL policy follows from the tuple and from attributes that its text names, so it can be remembered.

import { formatPattern, formatValue, hasChecks, type Stored } from "#knowledge";
import { type Basis, basisOf } from "#policy";
import type { Member } from "../model/member.ts";
import type { Party } from "../model/party.ts";
import type { Demand } from "../model/waiter.ts";

/** Says that the policies refuse one kind of read every match up to an age. */
export interface RefusedRun {
  end: number;
  /** How many of the holder's `returned` it has allowed for. */
  returnsSeen: number;
}

interface Runs {
  /** By all that the verdicts rest on. */
  readonly byKey: Map<string, RefusedRun>;
  /** The ages of the tuples that have come back to their places. A run may have passed over them unjudged. */
  readonly returned: number[];
}

const runsAt = new WeakMap<Member, Runs>();

/** What is remembered never outgrows the tuples, and judging them all again costs no more than filling it did. */
function forgetIfLarge(holder: Member, { byKey, returned }: Runs): void {
  if (byKey.size + returned.length > holder.repository.size) runsAt.delete(holder);
}

/** Whether a policy here has a say, and neither a policy nor the template has a part in code. */
export function canRememberRefusals({ subject, pattern }: Demand, holder: Member): boolean {
  if (hasChecks(pattern)) return false;
  const policies = [holder.policy, subject.policy].filter((policy) => policy !== undefined);
  return policies.length > 0 && policies.every((policy) => basisOf(policy) !== undefined);
}

function keyOf({ action, pattern, subject }: Demand, holder: Member): string {
  const describe = ({ values }: Party, names: Basis["subject"]): unknown[] =>
    names.map((name) => (values[name] === undefined ? null : formatValue(values[name])));
  const parts: unknown[] = [action, formatPattern(pattern)];
  for (const { policy } of [holder, subject]) {
    const basis = policy && basisOf(policy);
    parts.push(basis && [basis.serial, describe(subject, basis.subject), describe(holder, basis.object)]);
  }
  return JSON.stringify(parts);
}

/** The run that this demand shares with all that the policies cannot tell from it. None for a policy in code. */
export function refusedRunOf(demand: Demand, holder: Member): RefusedRun | undefined {
  if (!canRememberRefusals(demand, holder)) return undefined;
  const key = keyOf(demand, holder);
  const runs: Runs = runsAt.get(holder) ?? { byKey: new Map(), returned: [] };
  const run = runs.byKey.get(key) ?? { end: -1, returnsSeen: runs.returned.length };
  for (const age of runs.returned.slice(run.returnsSeen)) run.end = Math.min(run.end, age - 1);
  run.returnsSeen = runs.returned.length;
  runs.byKey.set(key, run);
  runsAt.set(holder, runs);
  forgetIfLarge(holder, runs);
  return run;
}

export function noteReturn(holder: Member, { age }: Stored): void {
  const runs = runsAt.get(holder);
  if (runs === undefined) return;
  runs.returned.push(age);
  forgetIfLarge(holder, runs);
}
