import { bisect } from "./bisect.ts";
import type { Interval } from "./proportion.ts";

export interface Mean {
  /** Null without any run. */
  readonly mean: number | null;
  /** Student's interval, or null with fewer than two runs. */
  readonly interval: Interval | null;
  /** The runs that gave a finite number. */
  readonly runs: number;
}

/** Beyond this the quantile changes only in its fifth digit, and the sum below grows long. */
const MOST_FREEDOM = 20_000;

/** The probability that Student's t lies within ±√freedom · tan(angle). For whole degrees of freedom it is a finite sum. */
function studentWithin(angle: number, freedom: number): number {
  const odd = freedom % 2 === 1;
  const cosine = Math.cos(angle);
  let sum = 0;
  for (let k = odd ? 3 : 2, term = odd ? cosine : 1; k <= freedom; k += 2) {
    sum += term;
    term *= (cosine * cosine * (k - 1)) / k;
  }
  return odd ? ((angle + Math.sin(angle) * sum) * 2) / Math.PI : Math.sin(angle) * sum;
}

/** The distance from 0 that Student's t exceeds with probability `error`. */
export function studentQuantile(freedom: number, error: number): number {
  const degrees = Math.min(freedom, MOST_FREEDOM);
  return Math.sqrt(degrees) * Math.tan(bisect(0, Math.PI / 2, (angle) => studentWithin(angle, degrees) >= 1 - error));
}

/** A mean and its spread in constant memory, by Welford's method, which does not cancel digits. */
export class RunningMean {
  #runs = 0;
  #mean = 0;
  #squares = 0;

  get runs(): number {
    return this.#runs;
  }

  add(value: number): void {
    const offset = value - this.#mean;
    this.#mean += offset / ++this.#runs;
    this.#squares += offset * (value - this.#mean);
  }

  /** Where the values are known to lie between two bounds, so does the interval. */
  summary(error: number, [least, most]: Interval = [-Infinity, Infinity]): Mean {
    const [runs, mean] = [this.#runs, this.#mean];
    if (runs < 2) return { mean: runs === 0 ? null : mean, interval: null, runs };
    const margin = studentQuantile(runs - 1, error) * Math.sqrt(this.#squares / (runs - 1) / runs);
    return { mean, interval: [Math.max(least, mean - margin), Math.min(most, mean + margin)], runs };
  }
}
