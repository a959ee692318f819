import type { Tuple } from "../value/value.ts";
import type { Pattern } from "./pattern.ts";

/** When a tuple can be read, on the clock of its runtime. */
export interface Timing {
  /** Until then it stays reserved. */
  readonly shows?: number | undefined;
  /** From then on it is gone. */
  readonly expires?: number | undefined;
}

/** A tuple in a repository. The runtime makes these, and tells them apart by identity. */
export interface Stored extends Timing {
  readonly tuple: Tuple;
  /** Lower is older. */
  readonly age: number;
  /** How often the tuple has come back from a `take`. */
  readonly returns: number;
  /** True of a sensor's reading, which is not kept across a restart. */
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
