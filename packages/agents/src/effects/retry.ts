import { LOOSE_LIMITS } from "#base";
import { snapshotTuple, type Tuple } from "#knowledge";
import type { RetryRule } from "../model/effect.ts";
import type { Member } from "../model/member.ts";
import type { Party } from "../model/party.ts";
import { allows } from "./judge.ts";

/** Why a loan has ended, where the work has given no error. */
export const RAN_OUT = "the loan ran out";
export const TAKER_LOST = "the taker was lost";

/** A backoff doubles only up to a day. */
const LONGEST_BACKOFF = 86_400_000;
/** A tuple that cannot become a dead letter stays, and must not be tried again at once, for ever. */
const LEAST_AFTER_LAST = 1000;

export const isLastAttempt = ({ attempts = Infinity }: RetryRule, attempt: number): boolean => attempt >= attempts;

/** How long a tuple stays hidden after this attempt has failed. */
export function backoffAfter(retry: RetryRule, attempt: number): number {
  const { backoff = 0 } = retry;
  const doubled = Math.min(backoff * 2 ** Math.min(attempt - 1, 64), LONGEST_BACKOFF);
  return Math.max(backoff, doubled, isLastAttempt(retry, attempt) ? LEAST_AFTER_LAST : 0);
}

/** Undefined if it would be too deep for a store to read, as a dead letter of a dead letter becomes in the end. */
export function deadLetter(tuple: Tuple, reason: string): Tuple | undefined {
  try {
    return snapshotTuple(["dead", tuple, reason], "dead letter", LOOSE_LIMITS);
  } catch {
    return undefined;
  }
}

/**
 * In whose name the holder's policy lets a dead letter be put: the holder's own, or else the taker's. The taker may be
 * gone, so its own policy has no say.
 */
export function authorOf(letter: Tuple, holder: Member, taker: Party): Party | undefined {
  return [...new Set([holder, taker])].find((author) => allows(holder, "put", letter, author, holder));
}
