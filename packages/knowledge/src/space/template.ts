import { describe } from "#base";
import type { Agent } from "../value/agent.ts";
import type { Predicate } from "../value/predicate.ts";
import { type Data, type Frozen, KINDS, type Kind, kindOf, type Value, type ValueObject } from "../value/value.ts";
import { type Check, type StandardSchema, toCheck } from "./check.ts";

/** A field of a template that matches any value of one kind, or any value at all. */
export class Hole<T = Value> {
  /** Carries `T` for the compiler. It does not exist at run time. */
  declare protected readonly matched: T;
  readonly kind: Kind | "any";
  readonly #check: Check | undefined;

  constructor(kind: Kind | "any", check?: Check) {
    this.kind = kind;
    this.#check = check;
    Object.freeze(this);
  }

  /** The hole without its check, which is all that an index or another runtime knows of it. */
  static unchecked(hole: Hole): Hole {
    return hole.#check === undefined ? hole : Any;
  }

  accepts(value: Value): boolean {
    return this.kind === "any" ? this.#check === undefined || this.#check(value) : this.kind === kindOf(value);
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
export function hole<T>(): Hole<Frozen<T>>;
/**
 * Matches only what a Standard Schema accepts, such as one of zod's or valibot's. The field is given as it was put,
 * without the schema's defaults and transforms.
 *
 * @example const [, order] = await self.get(["order", hole(z.object({ litres: z.number() }))]);
 */
export function hole<T>(schema: StandardSchema<T>): Hole<Frozen<T>>;
/**
 * Matches only what a type guard accepts. The guard runs in the actor's runtime, and must depend on its value alone.
 *
 * @example const [, order] = await self.get(["order", hole(isOrder)]);
 */
export function hole<T>(guard: (value: unknown) => value is T): Hole<Frozen<T>>;
export function hole<T = Value>(test: (value: Value) => boolean): Hole<Frozen<T>>;
export function hole(...given: readonly unknown[]): Hole<unknown> {
  // As the callback of `map` or `Array.from`, it gets several arguments that are no check.
  if (given.length !== 1) return Any;
  const check = toCheck(given[0]);
  if (check !== undefined) return new Hole("any", check);
  throw new TypeError(`hole takes a type guard, a Standard Schema or nothing, not ${describe(given[0])}`);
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
