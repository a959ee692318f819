/** Input past one of these is refused with a `LimitError`. */
export interface Limits {
  /** The size of a tuple or an attribute as JSON, in bytes. */
  readonly tupleBytes: number;
  /** Levels of nesting in a value or an expression. */
  readonly depth: number;
  /** The size of a predicate's, template's or policy's text, in bytes. */
  readonly textBytes: number;
  /** The size of a frame between runtimes, in bytes. Longer messages travel in parts. */
  readonly frameBytes: number;
  /** The bytes that one peer has not yet acknowledged. */
  readonly unsentBytes: number;
  /** The actions that one peer may have open here: waiting, granted or on loan. */
  readonly openActions: number;
}

export const DEFAULT_LIMITS: Limits = Object.freeze({
  tupleBytes: 512 * 1024,
  depth: 64,
  textBytes: 1024 * 1024,
  frameBytes: 1_040_000,
  unsentBytes: 64 * 1024 * 1024,
  openActions: 250_000,
});

/** For parts that are checked again, under their runtime's own limits, when they enter a tuple. */
export const LOOSE_LIMITS: Limits = Object.freeze({
  tupleBytes: 2 ** 28,
  depth: 1000,
  textBytes: 2 ** 28,
  frameBytes: 2 ** 26,
  unsentBytes: 2 ** 28,
  openActions: 2 ** 23,
});
