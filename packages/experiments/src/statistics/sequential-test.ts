export type Verdict = "holds" | "fails" | "undecided";

/**
 * Wald's sequential test of "the probability is at least `threshold`". Where the probability is at least `epsilon`
 * from the threshold, it gives the wrong verdict with probability at most `error`.
 */
export class SequentialTest {
  readonly #forMet: number;
  readonly #forMissed: number;
  readonly #enough: number;
  /** The logarithm of how much likelier the runs are just above the threshold than just below it. */
  #evidence = 0;

  constructor(threshold: number, epsilon: number, error: number) {
    const above = Math.min(1, threshold + epsilon);
    const below = Math.max(0, threshold - epsilon);
    this.#forMet = Math.log(above / below);
    this.#forMissed = Math.log((1 - above) / (1 - below));
    // Wald's own limit, (1 - error) / error, keeps the promise only approximately. This one does by Ville's inequality.
    this.#enough = Math.log(1 / error);
  }

  get verdict(): Verdict {
    if (Math.abs(this.#evidence) < this.#enough) return "undecided";
    return this.#evidence > 0 ? "holds" : "fails";
  }

  /** The fewest runs after which the verdict can be that it holds. */
  get runsToHold(): number {
    return Math.ceil(this.#enough / this.#forMet);
  }

  /** How far it has come towards either verdict, from 0 to 1. It may fall again. */
  get progress(): number {
    return Math.min(1, Math.abs(this.#evidence) / this.#enough);
  }

  add(met: boolean): void {
    this.#evidence += met ? this.#forMet : this.#forMissed;
  }
}
