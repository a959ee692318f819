/** A run that `scel sim --seed` replays. */
export interface NamedRun {
  /** Its index, counted from 0. In a sweep, it counts within one combination. */
  readonly run: number;
  readonly seed: number;
}

export interface FailedRun extends NamedRun {
  /** The message of what it threw. */
  readonly error: string;
}

const MOST_NAMED = 1000;

/** Adds a run to a list that keeps only the first ones, so that a result does not grow with the runs. */
export function addIfRoom<Run extends NamedRun>(list: Run[], run: Run): void {
  if (list.length < MOST_NAMED) list.push(run);
}
