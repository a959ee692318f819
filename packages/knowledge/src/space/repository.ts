import type { Tuple } from "../value/value.ts";
import type { Pattern } from "./pattern.ts";

/** A tuple in a repository. The runtime makes these, and tells them apart by identity. */
export interface Stored {
  readonly tuple: Tuple;
  /** Lower is older. */
  readonly age: number;
  /** How often the tuple has come back from a `take`. */
  readonly returns: number;
  /** True of a sensor's reading and of a tuple that expires, which are not kept across a restart. */
  readonly transient?: boolean;
}

/**
 * Where a component keeps its tuples. Waiting, attributes and policies are the runtime's job, so a repository only
 * stores and finds. Every change shows at once; one that must also reach a disk says so through `saved`.
 */
export interface Repository {
  /** How many tuples there are, reserved ones not counted. */
  readonly size: number;
  add(item: Stored): void;
  /** The oldest unreserved match that `accept` agrees to. It sees the matches oldest first. */
  find(template: Pattern, accept?: (item: Stored) => boolean): Stored | undefined;
  /** Every unreserved tuple, oldest first. */
  all(): Stored[];
  /** Hides a tuple until it is committed or released. False if it is reserved already, or gone. */
  reserve(item: Stored): boolean;
  /** Removes a reserved tuple for good. */
  commit(item: Stored): void;
  /** Shows a reserved tuple again, at its age. */
  release(item: Stored): void;
  /** Settles once the changes so far are safe, or is undefined if they are. Actions resolve only after it. */
  saved?(): Promise<void> | undefined;
}
