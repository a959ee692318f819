// All that actions know of other runtimes. The package `protocol` implements `Peers` over sessions.

import type { Predicate, Timing, Tuple } from "#knowledge";
import type { Effect, FoundElsewhere, RetryRule } from "./effect.ts";
import type { Member } from "./member.ts";
import type { Party } from "./party.ts";
import type { Demand, Target } from "./waiter.ts";

/** The controls of an action that waits, for those who carry it to other runtimes. */
export interface PendingAction {
  readonly waiting: boolean;
  readonly over: boolean;
  /** Whether it is a `choose` or a `try…`, which must hear at once that a runtime has nothing. */
  readonly hasAlternatives: boolean;
  /** Whether it will resolve at a set time with what has answered by then. */
  readonly hasDeadline: boolean;
  /** Whether it still waits for runtimes that have not answered. It is woken when it stops doing so. */
  stillWaitsForPeers(): boolean;
  /** Suspends every branch, since a `put` has left for another runtime. */
  markSent(): void;
  /** Lets all branches wait again, since the `put` that was sent has had no effect. */
  reopen(): void;
  /** Calls back when the action ends, however it does. It replaces an earlier callback. */
  onEnd(callback: () => void): void;
  reject(error: unknown): void;
  /** Rejects, and also ends a loan. */
  cancel(reason: unknown): void;
}

export interface PendingBranch {
  readonly age: number;
  readonly subject: Member;
  readonly pending: PendingAction;
  /** Has the action tried again when the step ends. */
  wake(): void;
}

/** A `put` to a name that may be in another runtime. */
export interface OutgoingPut extends PendingBranch {
  readonly tuple: Tuple;
  readonly timing: Timing | undefined;
  /** Resolves the action. */
  stored(): void;
  /** Ends the action, since its `ttl` has passed before it could be stored. */
  expired(): void;
}

/** A `put` to a predicate. */
export interface OutgoingGroupPut extends PendingBranch {
  readonly tuple: Tuple;
  readonly timing: Timing | undefined;
  readonly group: Predicate;
}

/** What a `take` asks of its holder. */
export interface LoanTerms {
  /** Infinity if there is none. */
  readonly lease: number;
  readonly retry: RetryRule | undefined;
}

/** A group put's requests to all other runtimes. */
export interface RemoteGroupPut {
  /** How many components there are known to have stored the tuple. */
  readonly stored: number;
  /** Settles once every runtime has answered or is lost. */
  readonly done: Promise<void>;
}

/** The questions of `members` to all other runtimes. They wake the action once they are complete. */
export interface RemoteMembers {
  readonly found: readonly Party[];
  /** Whether every runtime has answered or is lost. */
  readonly complete: boolean;
  stop(): void;
}

/** A read by name or predicate, which other runtimes may answer. */
export type OutgoingRead = PendingBranch & Demand;

/** One member's puts to one name in other runtimes. It keeps them in order, and with one namesake. */
export interface PutQueue {
  /** Whether earlier puts have gone to a component elsewhere, so that a namesake here must not get the next. */
  readonly boundElsewhere: boolean;
  /** Whether some runtime may still turn out to have the name now. */
  readonly undecided: boolean;
  /** See `RemoteRead`. */
  readonly awaitsOnlySilent: boolean;
  enqueue(put: OutgoingPut): void;
  dequeue(put: OutgoingPut): void;
  /** Sends or refuses the put if the name has been found and the put's turn has come, and says whether it did. */
  send(put: OutgoingPut): boolean;
  /** Forgets which component the name stands for. */
  unbind(): void;
}

/** One read's requests to all other runtimes. They wake the read whenever there is news. */
export interface RemoteRequests {
  /** Whether any change of the subject's attributes may matter to another runtime. */
  readonly readsEveryAttribute: boolean;
  /** Withdraws the requests, and returns whatever was granted and not used. */
  stop(): void;
}

export interface RemoteRead extends RemoteRequests {
  /** Whether another runtime may still turn out to have a tuple now. */
  undecided(): boolean;
  /** Whether all the runtimes that have yet to answer are silent, as in `Peers.allSilent`. */
  readonly awaitsOnlySilent: boolean;
  /** A tuple that has been granted, and that the subject's policy still allows. */
  granted(): FoundElsewhere | undefined;
  /** Accepts an offer, if there is one. It gives the tuple if that needs no grant. */
  accept(): FoundElsewhere | undefined;
}

export interface RemoteReadAll extends RemoteRequests {
  /** Accepts the offers, and says whether nothing is outstanding any more. */
  gather(): boolean;
  /** Commits the reads of the granted tuples, as far as the subject's policy allows, and gives those tuples. */
  commit(): Tuple[];
}

export interface RemoteWatch extends RemoteRequests {
  /** Tells the other runtimes what has changed about the subject. */
  refresh(): void;
}

/** The other runtimes of the ensemble. */
export interface Peers {
  /** How many have a session with this runtime. */
  readonly count: number;
  /** Whether one of them may have a component that the target includes. */
  anyMayHost(target: Target): boolean;
  /** Whether there are some, and each has left something unacknowledged for as long as a `choose` waits for it. */
  readonly allSilent: boolean;
  /** Throws a `LimitError` while too many group puts wait for one of them that is behind. */
  checkRoomForGroupPut(): void;
  /** Asks for one tuple. With `terms`, it asks for a loan. */
  read(read: OutgoingRead, target: Target, terms?: LoanTerms): RemoteRead;
  readAll(read: OutgoingRead, target: Target): RemoteReadAll;
  watch(read: OutgoingRead, target: Target, arrived: (effect: Effect) => void): RemoteWatch;
  putQueue(subject: Member, name: string): PutQueue;
  putToGroup(put: OutgoingGroupPut): RemoteGroupPut;
  members(action: PendingBranch, group: Predicate): RemoteMembers;
  memberJoined(member: Member): void;
  memberLeft(member: Member): void;
  /** Lets what is under way end, within a bound, and then tells the others that this runtime is gone. */
  close(): Promise<void>;
  /** Sends nothing more, as in a crash. */
  silence(): void;
  /** Ends every session here, without a word to the others. */
  drop(): void;
}
