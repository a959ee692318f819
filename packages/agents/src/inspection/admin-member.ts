import type { Tuple } from "#knowledge";
import { refuser } from "../actions/authorise.ts";
import type { Ensemble } from "../ensemble/ensemble.ts";
import { Member } from "../ensemble/member.ts";
import { ADMIN_ID } from "../reach/reach.ts";

const admins = new WeakMap<Ensemble, Member>();

/** The admin as a subject. It never joins, so nothing selects it, and without a position it reaches everyone. */
export function adminIn(ensemble: Ensemble): Member {
  let admin = admins.get(ensemble);
  if (admin === undefined) {
    admin = new Member(ensemble, ADMIN_ID);
    admins.set(ensemble, admin);
  }
  return admin;
}

/** Whether a member's policy lets the admin `qry` a tuple. */
export function mayRead(holder: Member, tuple: Tuple): boolean {
  return holder.policy === undefined || refuser("qry", tuple, adminIn(holder.ensemble), holder) === undefined;
}

/** As `mayRead`, where only ids are known. Every namesake must agree, and with none of them here nobody can. */
export function mayShow({ names }: Ensemble, ids: readonly string[], tuple: Tuple): boolean {
  const judges = ids.flatMap((id) => [...names.get(id)]);
  return judges.length > 0 && judges.every((judge) => mayRead(judge, tuple));
}
