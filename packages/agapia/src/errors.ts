/**
 * Why a program failed. `type`: it is flagged `err`. `input`: the data given to it does not fit. `mismatch`: two of
 * its own parts do not fit. `code`: a module or a condition failed, as by dividing by zero.
 */
export type Fault = "type" | "input" | "mismatch" | "code";

/** A program was refused, or its run failed. The message reads `source:line:column: reason`. */
export class ProgramError extends Error {
  override readonly name = "ProgramError";
  readonly fault: Fault;
  readonly line: number;
  readonly column: number;
  /** The line, with a caret under the place. */
  readonly excerpt: string;

  constructor(
    message: string,
    at: Pick<ProgramError, "fault" | "line" | "column" | "excerpt">,
    options?: ErrorOptions,
  ) {
    super(message, options);
    this.fault = at.fault;
    this.line = at.line;
    this.column = at.column;
    this.excerpt = at.excerpt;
  }
}
