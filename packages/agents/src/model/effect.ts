// An action that policies have allowed. The folder `effects` implements these interfaces. For a tuple in another
// runtime, the package `protocol` wraps an `Effect` as a `Found`, and adds the messages to the holder.
import type { Stored, Timing, Tuple } from "#knowledge";
import type { Member } from "./member.ts";
import type { Party } from "./party.ts";

/** Settles once the changes so far are on disk. It is undefined if nothing needs saving. */
export type Saved = Promise<unknown> | undefined;

/** An action that the policies in this runtime allow, and that has not happened yet. Dropping it leaves no trace. */
export interface Effect {
  readonly tuple: Tuple;
  /**
   * For an action whose outcome lies with another runtime: charges the policies now, so that actions in flight cannot
   * overdraw a quota, and keeps the tuple of a `get` from others. Either `commit` or `abort` must follow.
   */
  reserve(): void;
  /** Charges the policies, emits the event, changes the tuples, and wakes the waiters. */
  commit(): Saved;
  /** Undoes `reserve`. The policies are refunded, and the tuple returns to its place. */
  abort(): void;
}

/** A tuple that a read may have now, whichever runtime holds it. */
export interface Found {
  readonly tuple: Tuple;
  /** Lets the read take effect. */
  commit(): Saved;
}

/** A tuple that another runtime has granted. */
export interface FoundElsewhere extends Found {
  /** Lets a `get` take effect, but keeps the tuple at its holder, hidden, until the loan ends. */
  borrow(): Lent;
}

/** What becomes of a tuple whose loan ends unfinished. */
export interface RetryRule {
  /** After so many loans it becomes a dead letter. Left out, it never does. */
  readonly attempts?: number | undefined;
  /** How long it stays hidden after its first loan. That doubles with each further one. */
  readonly backoff?: number | undefined;
}

/** A tuple that the work on a loan has for the holder. */
export interface StagedPut {
  readonly tuple: Tuple;
  readonly timing: Timing | undefined;
}

/** A loan as its holder's runtime knows it. */
export interface OpenLoan {
  readonly holder: Member;
  /** The id of the component that has it. */
  readonly taker: string;
  readonly tuple: Tuple;
  readonly attempt: number;
  readonly fence: number;
  readonly beganAt: number;
}

/** A tuple on loan. */
export interface Lent {
  readonly tuple: Tuple;
  /** 1 for the tuple's first loan. */
  readonly attempt: number;
  /** Grows with each loan of its holder. */
  readonly fence: number;
  /** Present if the holder's runtime is too old for fences and staged puts. It gives the error for using one. */
  readonly lacks?: ((feature: string) => Error) | undefined;
  /** For a loan from another runtime, the earliest time at which the holder may have begun to count its lease. */
  readonly since?: number;
  /** True if it was so long on its way here that the holder may have lent the tuple again. */
  readonly lapsed?: boolean;
  /** For a holder in this runtime, the write that is under way. If it fails, the loan cannot be finished. */
  readonly saving?: Saved;
  /**
   * Removes the tuple for good, and stores the others in the same commit. The promise rejects if the loan had ended. If
   * it throws instead, the loan stands.
   */
  finish(puts: readonly StagedPut[]): Saved;
  /** Returns the tuple behind the others, or as the retry rule says. The `get` still counts against the policies. */
  giveBack(reason: string): void;
}

/** The effect of a read on a member of this runtime. */
export interface LocalRead extends Effect, Found {
  readonly holder: Member;
  readonly item: Stored;
  readonly subject: Party;
  /** Lets the read take effect, but leaves the tuple of a `get` reserved in its repository. */
  record(): void;
}
