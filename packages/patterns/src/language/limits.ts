/** A program past one of these is refused with a `LimitError`, which has a `line` and a `column`. */
export interface ProgramLimits {
  /** The slots of one statement, at their largest sizes. */
  readonly slots: number;
  /** The operators and operands of the whole program, once every size and index is written out. */
  readonly terms: number;
  /** How many ticks `prev` and `next` may reach. */
  readonly history: number;
}

export const PROGRAM_LIMITS: ProgramLimits = Object.freeze({ slots: 32, terms: 100_000, history: 1000 });
