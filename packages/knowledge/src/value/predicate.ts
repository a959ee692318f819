import type { Program } from "../expression/program.ts";
import type { Value } from "./value.ts";

export const PROGRAM: unique symbol = Symbol("program");
export const VALUES: unique symbol = Symbol("values");

/** A condition on attributes that selects an ensemble. Build one with `where` or `parsePredicate`. */
export class Predicate {
  readonly [PROGRAM]: Program;
  readonly [VALUES]: readonly Value[];
  #text: string | undefined;

  constructor(program: Program, values: readonly Value[]) {
    this[PROGRAM] = program;
    this[VALUES] = values;
  }

  /** Text that `parsePredicate` reads back to an equal predicate. */
  toString(): string {
    this.#text ??= this[PROGRAM].print(this[VALUES]);
    return this.#text;
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `where\`${this}\``;
  }
}

/** The text that travels. Printing adds spaces and digits, which must not take a text past the limit that it met. */
export function shortestText(predicate: Predicate): string {
  const [printed, written] = [predicate.toString(), predicate[PROGRAM].printAsWritten(predicate[VALUES])];
  return written !== undefined && written.length < printed.length ? written : printed;
}
