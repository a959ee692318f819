import type { Counts, Estimate } from "./proportion.ts";

export interface CurvePoint extends Estimate {
  readonly time: number;
}

/** How many runs were decided at each time. It grows with a run's samples, and not with the runs. */
export class Curve {
  readonly #invariant: boolean;
  readonly #decided = new Map<number, number>();

  constructor(invariant: boolean, until: number) {
    this.#invariant = invariant;
    this.#decided.set(0, 0).set(until, 0);
  }

  /** Notes a run that met its goal at this time, or broke its invariant. */
  add(time: number): void {
    this.#decided.set(time, (this.#decided.get(time) ?? 0) + 1);
  }

  /** The estimate for each deadline: at the start, wherever it changes, and at the end. */
  points({ runs, threw }: Counts, estimate: (counts: Counts) => Estimate): CurvePoint[] {
    let decided = 0;
    return [...this.#decided]
      .sort(([a], [b]) => a - b)
      .map(([time, count]) => {
        decided += count;
        return { time, ...estimate({ runs, threw, met: this.#invariant ? runs - threw - decided : decided }) };
      });
  }
}
