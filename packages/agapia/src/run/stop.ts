import type { Source } from "#base";
import { type Fault, ProgramError } from "../errors.ts";

/** What ends a run early. It is plain data, so that it can travel from the process where it arose. */
export interface Cause {
  readonly fault: Fault | "limit";
  readonly reason: string;
  readonly offset: number;
}

/** Thrown inside a run, and turned into the user's error at its edge, where the text is known. */
export class Stop extends Error implements Cause {
  readonly fault: Cause["fault"];
  readonly reason: string;
  readonly offset: number;

  constructor(fault: Cause["fault"], reason: string, offset: number, options?: ErrorOptions) {
    super(reason, options);
    this.fault = fault;
    this.reason = reason;
    this.offset = offset;
  }

  placedIn(source: Source): Error {
    const { fault, cause } = this;
    if (fault === "limit") return source.pastLimit(this.reason, this.offset);
    const { message, line, column, excerpt } = source.error(this.reason, this.offset);
    return new ProgramError(message, { fault, line, column, excerpt }, cause === undefined ? {} : { cause });
  }
}
