import type { Datum, Scalar, Type } from "../language/datum.ts";

/** Tells nodes apart, since ids may repeat. It is a number for a node of this runtime. */
export type Key = number | string;

export interface Identity {
  readonly key: Key;
  readonly id: Scalar;
}

/** A node that has filled a slot. */
export interface Stop extends Identity {
  /** The slot that the search came from. That of the first is -1. */
  readonly via: number;
  /** Its neighbours, if the predicate asks whether a later slot is among them. */
  readonly around: readonly Key[] | undefined;
}

export type Values = readonly (Datum | undefined)[];

/** All that a statement can ask of a node, and it asks only the one where the search is. */
export interface Local {
  readonly variables: {
    read(variable: number, age: number | "curr"): Datum | undefined;
    write(variable: number, value: Datum): void;
  };
  readonly host: {
    call(name: string, type: Type, args: readonly Datum[], sender: Scalar | undefined): Datum | undefined;
  };
}

/** A search while it is at a node. */
export interface Frame {
  readonly local: Local;
  /** The slots before the one in question. */
  path: readonly Stop[];
  /** The node in question: the one that the search has come to, or a neighbour that it may go to. */
  latest: Identity & Partial<Stop>;
  /** The values that were computed at one moment for use at a later one. */
  readonly registers: (Datum | undefined)[];
}
