import { Stop } from "./stop.ts";

/** The steps that a run has taken, and may take. */
export class Meter {
  readonly limit: number;
  used = 0;

  constructor(limit: number) {
    this.limit = limit;
  }

  spend(steps: number, offset: number): void {
    this.used += steps;
    if (this.used > this.limit)
      throw new Stop("limit", `the run takes more than ${this.limit} steps (maxSteps)`, offset);
  }
}
