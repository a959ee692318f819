import { bisect } from "./bisect.ts";

export type Interval = readonly [low: number, high: number];

/** An interval for a probability, from so many successes in so many runs, which errs with at most this probability. */
export type Bound = (successes: number, runs: number, error: number) => Interval;

/** How the runs came out so far. */
export interface Counts {
  readonly runs: number;
  readonly met: number;
  readonly threw: number;
}

export interface Estimate {
  /** The share that met the goal among the runs that did not throw, or null if there are none. */
  readonly probability: number | null;
  /** It holds whether the runs that threw would have met the goal or missed it. */
  readonly interval: Interval;
}

/** The runs after which a share is within `epsilon` of its probability, except with probability `error`. */
export function runsNeeded(epsilon: number, error: number): number {
  return Math.ceil(Math.log(2 / error) / (2 * epsilon ** 2));
}

/** Hoeffding's bound. By the Dvoretzky–Kiefer–Wolfowitz inequality it also holds for a whole curve at once. */
export const hoeffding: Bound = (successes, runs, error) => {
  const share = successes / runs;
  const margin = Math.sqrt(Math.log(2 / error) / (2 * runs));
  return [Math.max(0, share - margin), Math.min(1, share + margin)];
};

/** The logarithm of the binomial probability of this outcome, as a function of one run's probability. */
function logLikelihood(successes: number, runs: number): (p: number) => number {
  let logWays = 0;
  for (let i = 1; i <= Math.min(successes, runs - successes); i++) logWays += Math.log((runs - i + 1) / i);
  return (p) => logWays + successes * Math.log(p) + (runs - successes) * Math.log1p(-p);
}

/** Counting the failures in place of the successes turns a lower limit into the upper one. */
function fromLowerLimit(lower: (successes: number, runs: number, error: number) => number): Bound {
  return (successes, runs, error) => [
    successes === 0 ? 0 : lower(successes, runs, error),
    successes === runs ? 1 : 1 - lower(runs - successes, runs, error),
  ];
}

/** Clopper and Pearson's exact interval, for a number of runs that was fixed beforehand. */
export const clopperPearson: Bound = fromLowerLimit((successes, runs, error) => {
  const likelihood = logLikelihood(successes, runs);
  return bisect(0, successes / runs, (p) => {
    let tail = 0;
    for (let k = successes, term = Math.exp(likelihood(p)); k <= runs && term > tail * Number.EPSILON; k++) {
      tail += term;
      term *= ((runs - k) / (k + 1)) * (p / (1 - p));
    }
    return tail >= error / 2;
  });
});

/** Robbins's confidence sequence. It holds after every run at once, and so wherever a sequential test stops. */
export const robbins: Bound = fromLowerLimit((successes, runs, error) => {
  const likelihood = logLikelihood(successes, runs);
  return bisect(0, successes / runs, (p) => likelihood(p) >= Math.log(error / (runs + 1)));
});

/** A run that threw counts as a miss for the lower limit, as a success for the upper one, and not at all otherwise. */
export function estimate({ runs, met, threw }: Counts, bound: Bound, error: number): Estimate {
  if (runs === threw) return { probability: null, interval: [0, 1] };
  return {
    probability: met / (runs - threw),
    interval: [bound(met, runs, error)[0], bound(met + threw, runs, error)[1]],
  };
}
