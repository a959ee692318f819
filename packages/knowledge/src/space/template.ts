import type { Agent } from "../value/agent.ts";
import type { Predicate } from "../value/predicate.ts";
import { type Data, type Frozen, KINDS, type Kind, kindOf, type Value, type ValueObject } from "../value/value.ts";

/** A field of a template that matches any value of one kind, or any value at all. */
export class Hole<T = Value> {
  /** Carries `T` for the compiler. It does not exist at run time. */
  declare protected readonly matched: T;
  readonly kind: Kind | "any";

  constructor(kind: Kind | "any") {
    this.kind = kind;
    Object.freeze(this);
  }

  accepts(value: Value): boolean {
    return this.kind === "any" || this.kind === kindOf(value);
  }
}

/** The hole that matches every value. */
export const Any: Hole = new Hole("any");

/** Each kind's one hole, so that holes compare by identity. */
export const HOLES: ReadonlyMap<string, Hole> = new Map([
  ...KINDS.filter((kind) => kind !== "null").map((kind) => [kind, new Hole(kind)] as const),
  ["any", Any],
]);

/**
 * `Any`, with the type that you know the field to have. Nothing checks that type at run time. The field is read-only,
 * since tuples are frozen.
 *
 * @example const [, job] = await self.get(["job", hole<Job>()]);
 */
export function hole<T>(): Hole<Frozen<T>> {
  return Any as Hole<unknown> as Hole<Frozen<T>>;
}

type HoleMark =
  | Hole<unknown>
  | NumberConstructor
  | StringConstructor
  | BooleanConstructor
  | ArrayConstructor
  | ObjectConstructor
  | Uint8ArrayConstructor
  | typeof Agent
  | typeof Predicate;

/** An array of values and holes. It matches the tuples of its length that agree with it field by field. */
export type Template = readonly (Value | HoleMark)[];

/** Admits `T` if it is a template, also one with fields typed by an `interface`. */
export type TemplateOf<T> = T & (Template | { readonly [K in keyof T]: T[K] extends HoleMark ? T[K] : Data<T[K]> });

type MatchField<F> =
  F extends Hole<infer T>
    ? T
    : F extends NumberConstructor
      ? number
      : F extends StringConstructor
        ? string
        : F extends BooleanConstructor
          ? boolean
          : F extends ArrayConstructor
            ? readonly Value[]
            : F extends ObjectConstructor
              ? ValueObject
              : F extends Uint8ArrayConstructor
                ? Uint8Array
                : F extends typeof Agent
                  ? Agent
                  : F extends typeof Predicate
                    ? Predicate
                    : F;

/** The type of the tuples that a template matches: `["at", Number]` gives `readonly ["at", number]`. */
export type Match<T extends readonly unknown[]> = { readonly [K in keyof T]: MatchField<T[K]> };
