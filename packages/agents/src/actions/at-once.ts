// Most actions are ready when they are called. These functions take them without a `Pending`, and give undefined,
// having changed nothing, for all that may need one: to wait, to ask another runtime or to explain a refusal.
import { expose, type Pattern, type Tuple } from "#knowledge";
import { type Action, CompiledPolicy } from "#policy";
import { withdraw } from "../component/knowledge.ts";
import type { Member } from "../ensemble/member.ts";
import type { Target } from "../ensemble/waiter.ts";
import { enact, refuser } from "./authorise.ts";
import { anyEmbargo } from "./embargo.ts";
import { deliver } from "./put.ts";
import { restFor } from "./rest.ts";
import { correspondent } from "./route.ts";

const isSilent = ({ policy }: Member): boolean => policy === undefined || policy instanceof CompiledPolicy;

/** A refusal is judged again in the full way, and a policy in code would notice that it is asked twice. */
function agree(action: Action, item: Tuple, subject: Member, object: Member): boolean {
  return isSilent(subject) && isSilent(object) && refuser(action, item, subject, object) === undefined;
}

/** What `Pending.resolve` gives its caller. */
function resolved<T>(result: T, touched: Member): Promise<T> {
  const rest = restFor(touched.ensemble.clock, touched.repository.saved?.());
  return rest === undefined ? Promise.resolve(result) : rest.then(() => result);
}

/** What `Pending.reject` gives its caller. */
export function rejected(subject: Member, error: unknown): Promise<never> {
  return subject.ensemble.clock.pace()?.then(() => Promise.reject(error)) ?? Promise.reject(error);
}

export function putAtOnce(subject: Member, tuple: Tuple, to: Target | undefined): Promise<number> | undefined {
  if (typeof to === "object" || (to !== undefined && (anyEmbargo() || subject.mailboxes?.has(to)))) return undefined;
  const object = to === undefined ? subject : correspondent(subject, to);
  if (object === undefined || !agree("put", tuple, subject, object)) return undefined;
  deliver(tuple, subject, object);
  return resolved(1, object);
}

/** The component in reach that is alone with a name here. */
function soleBearer(subject: Member, name: string): Member | undefined {
  const { names, reach } = subject.ensemble;
  const only = names.only(name);
  return only !== undefined && reach.reaches(subject, only) ? only : undefined;
}

export function readAtOnce(
  subject: Member,
  action: "get" | "qry",
  pattern: Pattern,
  from: Target | undefined,
): Promise<Tuple> | undefined {
  const holder = from === undefined ? subject : typeof from === "string" ? soleBearer(subject, from) : undefined;
  const item = holder?.repository.find(pattern);
  if (holder === undefined || item === undefined || !agree(action, item.tuple, subject, holder)) return undefined;
  enact(action, item.tuple, subject, holder);
  if (action === "get") withdraw(holder, item);
  return resolved(expose(item.tuple), holder);
}
