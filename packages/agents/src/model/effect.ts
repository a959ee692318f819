// An action that policies have allowed. The folder `effects` implements these interfaces. For a tuple in another
// runtime, the package `protocol` wraps an `Effect` as a `Found`, and adds the messages to the holder.
import type { Stored, Tuple } from "#knowledge";
import type { Member } from "./member.ts";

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
  /** Lets a `get` take effect, but keeps the tuple at its holder, hidden, until the loan ends. */
  lend(): Lent;
}

/** A tuple on loan. */
export interface Lent {
  readonly tuple: Tuple;
  /** 1 for the tuple's first loan. */
  readonly attempt: number;
  /** For a loan from another runtime, the earliest time at which the holder may have begun to count its lease. */
  readonly since?: number;
  /** True if it was so long on its way here that the holder may have lent the tuple again. */
  readonly lapsed?: boolean;
  /** For a holder in this runtime, the write that is under way. If it fails, the loan cannot be finished. */
  readonly saving?: Saved;
  /** Removes the tuple for good. The promise rejects if the loan had ended. */
  commit(): Saved;
  /** Returns the tuple behind the others. The `get` still counts against the policies. */
  giveBack(): void;
}

/** The effect of a read on a member of this runtime. */
export interface LocalRead extends Effect, Found {
  readonly holder: Member;
  readonly item: Stored;
}
