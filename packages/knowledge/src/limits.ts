/** Input past one of these is refused with a `LimitError`. */
export interface Limits {
  /** The size of a tuple or an attribute as JSON, in bytes. */
  readonly tupleBytes: number;
  /** Levels of nesting in a value or an expression. */
  readonly depth: number;
  /** The size of a predicate's, template's or policy's text, in bytes. */
  readonly textBytes: number;
}

export const DEFAULT_LIMITS: Limits = Object.freeze({ tupleBytes: 512 * 1024, depth: 64, textBytes: 1024 * 1024 });

/** For parts that are checked again, under their runtime's own limits, when they enter a tuple. */
export const LOOSE_LIMITS: Limits = Object.freeze({ tupleBytes: 2 ** 28, depth: 1000, textBytes: 2 ** 28 });
