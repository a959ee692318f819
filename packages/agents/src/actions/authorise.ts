import { expose, formatPattern, formatTuple, type Pattern, type Stored, type Tuple } from "#knowledge";
import { type Action, type AppliedRule, ask, type PolicyRequest } from "#policy";
import { Member } from "../ensemble/member.ts";
import type { Party } from "../ensemble/party.ts";
import type { Demand } from "../ensemble/waiter.ts";
import { DeniedError } from "../errors.ts";
import { noteDenial } from "../inspection/denials.ts";
import { ADMIN_ID } from "../reach/reach.ts";
import { moveOn, requestOf } from "./move-on.ts";

/** Whether it is the admin reading. That leaves no trace: no policy moves on, and no event tells of it. */
export function isLook(action: Action, subject: Party): boolean {
  return action === "qry" && subject.id === ADMIN_ID;
}

/** A policy that throws has not permitted anything. */
function allows(judge: Party, action: Action, item: Tuple, subject: Party, object: Party): boolean {
  try {
    return judge.policy === undefined || ask(judge.policy, requestOf(action, item, subject, object)) === "permit";
  } catch (error) {
    if (!isLook(action, subject)) judge.ensemble.report(judge.id, "the policy", error);
    return false;
  }
}

/**
 * The one place where actions are judged: the party whose policy refuses, if either does. Whoever has the tuple
 * judges first, so that the other's policy never sees a tuple that may not leave.
 */
export function refuser(action: Action, item: Tuple, subject: Party, object: Party): Party | undefined {
  if (subject.policy === undefined && object.policy === undefined) return undefined;
  const first = action === "put" ? subject : object;
  const second = action === "put" ? object : subject;
  if (!allows(first, action, item, subject, object)) return first;
  return first === second || allows(second, action, item, subject, object) ? undefined : second;
}

function rulesOf(judge: Party, request: PolicyRequest): readonly AppliedRule[] {
  try {
    return judge.policy?.explain?.(request) ?? [];
  } catch (error) {
    judge.ensemble.report(judge.id, "the policy", error);
    return [];
  }
}

/** `asked` is the subject's own tuple or template. */
function reportDenial(judge: Party, action: Action, item: Tuple, subject: Party, object: Party, asked: Pattern): void {
  if (isLook(action, subject)) return;
  const { ensemble } = judge;
  const request = requestOf(action, item, subject, object);
  const by = judge === subject ? "subject" : "object";
  noteDenial(judge, { request, by, asked, subject: subject.address, object: object.address });
  if (!ensemble.events.observed) return;
  ensemble.emit({
    type: "denial",
    time: ensemble.clock.now(),
    action,
    subject: subject.id,
    object: object.id,
    by,
    rules: rulesOf(judge, request),
    asked: formatPattern(asked),
  });
}

function judgeOwnItem(action: Action, item: Tuple, subject: Party, object: Party): Party | undefined {
  const judge = refuser(action, item, subject, object);
  if (judge !== undefined) reportDenial(judge, action, item, subject, object, item);
  return judge;
}

/** Judges an action whose item comes from the subject, and reports a refusal as an event. */
export function permits(action: Action, item: Tuple, subject: Party, object: Party): boolean {
  return judgeOwnItem(action, item, subject, object) === undefined;
}

export function refusedBy(object: string, action: Action, item: Tuple, subject: Party): DeniedError {
  return new DeniedError(`"${object}" refuses ${action} ${brief(formatTuple(item))} by "${subject.id}"`, {
    action,
    by: "object",
    rules: [],
  });
}

/** As `permits`, but gives the error that tells the subject as much of a refusal as it may know. */
export function denial(action: Action, item: Tuple, subject: Party, object: Party): DeniedError | undefined {
  const judge = judgeOwnItem(action, item, subject, object);
  if (judge === undefined) return undefined;
  if (judge !== subject) return refusedBy(object.id, action, item, subject);
  const what = action === "fresh" ? action : `${action} ${brief(formatTuple(item))}`;
  const rules = rulesOf(subject, requestOf(action, item, subject, object));
  const lines = rules.filter((rule) => rule.effect === "deny").map((rule) => rule.line);
  const reason = lines.length > 0 ? `denied at line ${brief(lines.join(", "))}` : "nothing permits it";
  return new DeniedError(`the policy of "${subject.id}" refuses its own ${what}: ${reason}`, {
    action,
    by: "subject",
    rules,
  });
}

export function brief(text: string): string {
  return text.length > 200 ? `${text.slice(0, 200)}…` : text;
}

/** Whether a demand may have a tuple. If not, it is tried again when either side's policy or attributes change. */
export function mayHave(demand: Demand, holder: Party, tuple: Tuple): boolean {
  const { action, subject } = demand;
  const judge = refuser(action, tuple, subject, holder);
  if (judge === undefined) return true;
  // A holder elsewhere is described anew each time, and its own runtime watches it for changes.
  if (!subject.ensemble.room.retryOnChange(demand, holder instanceof Member ? holder : subject)) return false;
  demand.withheld?.();
  reportDenial(judge, action, tuple, subject, holder, demand.pattern);
  return false;
}

/** Whether a matching tuple at a member that the demand addresses is one for it. */
export function isFor(demand: Demand, holder: Member, item: Stored): boolean {
  return !demand.passes?.(holder, item) && mayHave(demand, holder, item.tuple);
}

/** To be called as a permitted action takes effect, and before it changes any attribute. */
export function enact(action: Action, item: Tuple, subject: Party, object: Party): void {
  if (isLook(action, subject)) return;
  moveOn(action, item, subject, object);
  emitAction(action, item, subject, object);
}

export function emitAction(action: Action, item: Tuple, subject: Party, object: Party): void {
  const { ensemble } = object;
  if (!ensemble.events.observed || isLook(action, subject)) return;
  const time = ensemble.clock.now();
  ensemble.emit({ type: "action", time, action, subject: subject.id, object: object.id, tuple: expose(item) });
}
