import { describe } from "#base";
import { type Domain, intersect, select } from "./domain.ts";
import type { Round } from "./round.ts";
import { scopeNow } from "./scope.ts";

/**
 * A value for each aligned neighbour, one for this device, and a default for everyone else. It lasts for one round.
 *
 * @example const nearest = heard.zip(senseDist(), (d, w) => d + w).fold(Infinity, Math.min);
 */
export interface NValue<T> {
  /** This device's own entry. */
  readonly self: T;
  /** Applies a function to every entry, the device's own and the default included. */
  map<R>(change: (value: T) => R): NValue<R>;
  /** Combines two nvalues entry by entry, over the neighbours that both have. */
  zip<U, R>(other: NValue<U>, combine: (value: T, other: U) => R): NValue<R>;
  /** Keeps the neighbours for which another nvalue is true. If it is sent, the others get the default. */
  filter(keep: NValue<boolean>): NValue<T>;
  withSelf(value: T): NValue<T>;
  /** The default is what an exchange sends to a neighbour that this device has not heard from. */
  withDefault(value: T): NValue<T>;
  /** Reduces the neighbours' entries, never the device's own. Their order is not the same on every host. */
  fold<A>(initial: A, step: (accumulated: A, value: T) => A): A;
}

/** The commonest fold, without a call and a boxed number for each neighbour. */
function least(initial: number, values: readonly number[]): number {
  let result = initial;
  for (let k = 0; k < values.length; k++) result = Math.min(result, values[k] as number);
  return result;
}

/** The entries stand in the order of the domain, so two nvalues of one scope are combined by position. */
export class Entries<T> implements NValue<T> {
  readonly round: Round;
  readonly domain: Domain;
  readonly values: readonly T[];
  readonly self: T;
  readonly fallback: T;

  constructor(round: Round, domain: Domain, values: readonly T[], self: T, fallback: T) {
    this.round = round;
    this.domain = domain;
    this.values = values;
    this.self = self;
    this.fallback = fallback;
  }

  map<R>(change: (value: T) => R): Entries<R> {
    const { domain, values } = this.here();
    const changed = new Array<R>(values.length);
    for (let k = 0; k < values.length; k++) changed[k] = change(values[k] as T);
    return new Entries(this.round, domain, changed, change(this.self), change(this.fallback));
  }

  zip<U, R>(other: NValue<U>, combine: (value: T, other: U) => R): Entries<R> {
    if (!isNValue<U>(other)) throw new TypeError(`zip takes an nvalue, not ${describe(other)}; for one value, use map`);
    const theirs = other.here();
    const { domain, values } = this.here().within(theirs.domain);
    const others = select(theirs.values, theirs.domain, domain);
    const combined = new Array<R>(values.length);
    for (let k = 0; k < values.length; k++) combined[k] = combine(values[k] as T, others[k] as U);
    const self = combine(this.self, other.self);
    return new Entries(this.round, domain, combined, self, combine(this.fallback, other.fallback));
  }

  filter(keep: NValue<boolean>): Entries<T> {
    if (!isNValue<boolean>(keep)) throw new TypeError(`filter takes an nvalue of booleans, not ${describe(keep)}`);
    const { domain, values } = keep.here();
    const kept: number[] = [];
    for (let k = 0; k < values.length; k++) if (values[k]) kept.push(domain[k] as number);
    return this.here().within(kept);
  }

  withSelf(value: T): Entries<T> {
    const { domain, values } = this.here();
    return new Entries(this.round, domain, values, value, this.fallback);
  }

  withDefault(value: T): Entries<T> {
    const { domain, values } = this.here();
    return new Entries(this.round, domain, values, this.self, value);
  }

  fold<A>(initial: A, step: (accumulated: A, value: T) => A): A {
    const { values } = this.here();
    if (step === (Math.min as unknown)) return least(initial as number, values as readonly number[]) as A;
    let accumulated = initial;
    for (let k = 0; k < values.length; k++) accumulated = step(accumulated, values[k] as T);
    return accumulated;
  }

  /** Shrunk to the neighbours of the scope that is running. */
  here(): Entries<T> {
    const scope = scopeNow();
    if (scope === undefined) return this;
    if (scope.round !== this.round) throw new Error("an nvalue was kept from another round; it lasts only for its own");
    return this.within(scope.domain);
  }

  within(other: Domain): Entries<T> {
    if (other === this.domain) return this;
    const domain = intersect(this.domain, other);
    return new Entries(this.round, domain, select(this.values, this.domain, domain), this.self, this.fallback);
  }
}

export function isNValue<T>(input: T | NValue<T>): input is Entries<T> {
  return input instanceof Entries;
}

/** The least sum of two nvalues over the neighbours. The usual case needs no third array, and boxes no number. */
export function leastSum(a: NValue<number>, b: NValue<number>): number {
  if (!isNValue(a) || !isNValue(b) || a.here().domain !== b.here().domain)
    return a.zip(b, (x, y) => x + y).fold(Infinity, Math.min);
  const xs = a.here().values;
  const ys = b.here().values;
  let result = Infinity;
  for (let k = 0; k < xs.length; k++) result = Math.min(result, (xs[k] as number) + (ys[k] as number));
  return result;
}
