import type { Datum, Type } from "./datum.ts";
import type { OperatorName } from "./operators.ts";

/** The variables that the runtime fills in, beside `id`. */
export const SUPPLIED = {
  neighbors: "set",
  newNeighbors: "set",
  lostNeighbors: "set",
  heldMessages: "scalar",
} as const;

export type Variable = { readonly name: string; readonly type: Type } & (
  | { readonly origin: "managed"; readonly initial: Datum }
  | { readonly origin: "attribute" }
  | { readonly origin: "supplied"; readonly name: keyof typeof SUPPLIED }
);

/** A slot as it is declared. One without a size has exactly one node. */
export interface SlotGroup {
  readonly name: string;
  readonly sized: boolean;
  readonly least: number;
  readonly most: number;
}

/** A slot as it is referred to. Its index is `offset`, plus `factor` times the index variable if there is one. */
export interface SlotName {
  readonly group: SlotGroup;
  readonly offset: number;
  readonly index?: { readonly variable: string; readonly factor: number };
  readonly at: number;
}

/** `Slot` is a `SlotName` as parsed, and a position once the statement is expanded. */
export type Expression<Slot> =
  | { readonly kind: "constant"; readonly value: Datum | undefined }
  | { readonly kind: "id"; readonly slot: Slot }
  /** `age` counts ticks into the past. It is negative for `next` until the statement is expanded. */
  | { readonly kind: "read"; readonly slot: Slot; readonly variable: number; readonly age: number | "curr" }
  | { readonly kind: "adjacent"; readonly slots: readonly [Slot, Slot] }
  | { readonly kind: "apply"; readonly operator: OperatorName; readonly operands: readonly Expression<Slot>[] }
  /** The operands are repeated for each value of the index variables in `over`. */
  | { readonly kind: "all" | "any"; readonly operands: readonly Expression<Slot>[]; readonly over?: readonly Slot[] }
  | {
      readonly kind: "call";
      readonly slot: Slot;
      readonly name: string;
      readonly type: Type;
      readonly operands: readonly Expression<Slot>[];
    };

export interface Action<Slot> {
  readonly slot: Slot;
  readonly value: Expression<Slot>;
  /** The variable that gets the value. A call that stands alone has none. */
  readonly variable?: number;
}

export interface Statement {
  readonly at: number;
  readonly groups: readonly SlotGroup[];
  readonly predicate: Expression<SlotName>;
  readonly actions: readonly Action<SlotName>[];
  /** How many ticks `next` moves every reference into the past. */
  readonly lead: number;
}

/** A statement with one size for each of its slots. */
export interface Variant {
  /** The place of the statement in its program. */
  readonly statement: number;
  readonly slots: readonly string[];
  readonly predicate: Expression<number>;
  readonly actions: readonly Action<number>[];
}

export function operandsOf<Slot>(expression: Expression<Slot>): readonly Expression<Slot>[] {
  return "operands" in expression ? expression.operands : [];
}
