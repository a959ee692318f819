import type { Key, Pattern, Predicate, Stored } from "#knowledge";
import type { Member } from "./member.ts";
import type { Party } from "./party.ts";

/** Whom an action addresses: a name, or a predicate over attributes. */
export type Target = string | Predicate;

/** Something that cannot take effect yet. */
export interface Waiter {
  /** Lower has waited longer. */
  readonly age: number;
  readonly subject: Party;
  /** Whether it concerns its subject alone, so that no meeting can matter to it. */
  readonly solitary?: boolean;
  /** Whether it is in line for a retry. */
  woken: boolean;
  /** The objects at which a policy has refused it. */
  refusedAt: Set<Party> | undefined;
  /** Whether a change of this attribute of its subject may matter to it. */
  reads(name: string): boolean;
  /** Whether it could take effect at this object now, policies aside. */
  readyAt(object: Member): boolean;
  /** Looks at everything afresh, and takes effect if it can. */
  retry(): void;
}

/** Where a board has filed a demand: under the value that its target needs one attribute to have. */
export interface Anchor {
  readonly name: string;
  readonly key: Key;
}

/** A waiter that wants a tuple. */
export interface Demand extends Waiter {
  readonly action: "get" | "qry";
  readonly pattern: Pattern;
  /** Undefined is the subject itself. */
  readonly target: Target | undefined;
  anchor: Anchor | undefined;
  /** Whether its target includes this object now. */
  addresses(object: Member): boolean;
  /** Whether it has turned this tuple down already. */
  passes?(holder: Member, item: Stored): boolean;
  /** Hears that a policy has begun to hold tuples back from it. */
  withheld?(): void;
  /** Gives it a tuple that it matches and may have. */
  serve(holder: Member, item: Stored): void;
}
