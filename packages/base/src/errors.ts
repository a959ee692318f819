/** Something that is not a value stands where one is needed. The message names the field. */
export class InvalidValueError extends TypeError {
  override readonly name = "InvalidValueError";
}

/** Input is past one of the stated limits. */
export class LimitError extends RangeError {
  override readonly name = "LimitError";
}

/** A place in a text, counted from 1. */
export interface Place {
  readonly line: number;
  readonly column: number;
}

/** Text that is not a predicate, a template, a policy or a program. The message reads `source:line:column: reason`. */
export class ParseError extends SyntaxError implements Place {
  override readonly name = "ParseError";
  readonly line: number;
  readonly column: number;
  /** The message without its place. */
  readonly reason: string;
  /** The faulty line, with a caret under the fault. */
  readonly excerpt: string;

  constructor(reason: string, at: Place & { readonly source?: string; readonly excerpt?: string }) {
    super(`${at.source ?? "text"}:${at.line}:${at.column}: ${reason}`);
    this.line = at.line;
    this.column = at.column;
    this.reason = reason;
    this.excerpt = at.excerpt ?? "";
  }
}

/** A store is locked, damaged, newer than this program, or cannot be written. */
export class StoreError extends Error {
  override readonly name = "StoreError";
}

/** What was thrown, in words. */
export function messageOf(thrown: unknown): string {
  try {
    return String(thrown instanceof Error ? thrown.message : thrown);
  } catch {
    return "something that has no text";
  }
}
