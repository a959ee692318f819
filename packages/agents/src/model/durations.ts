import type { Clock } from "#base";

/** The kinds of action that are timed. A `take` has two parts, before its work and after: `take` and `finish`. */
export const TIMED_ACTIONS = [
  "put",
  "groupPut",
  "get",
  "qry",
  "tryGet",
  "tryQry",
  "getAll",
  "qryAll",
  "take",
  "finish",
  "members",
] as const;

export type TimedAction = (typeof TIMED_ACTIONS)[number];

/** The buckets' upper bounds, in milliseconds. Peers send only counts, so other bounds need another field. */
export const DURATION_BOUNDS: readonly number[] = [0.1, 0.5, 1, 2.5, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 10_000];

/** Ends the timing of one action, once what it did has been saved. */
export type StopTiming = (saved: Promise<unknown> | undefined) => void;

/** The durations of one kind of action. */
export class Histogram {
  /** One for each bound, and a last for what took longer. They are not cumulative. */
  readonly counts: number[] = [...DURATION_BOUNDS, Infinity].map(() => 0);
  /** In milliseconds. */
  sum = 0;
  readonly #clock: Clock;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** For an action that has just taken effect here. Unless it waits for the disk, no clock is read. */
  readonly count: StopTiming = (saved) => {
    if (saved === undefined) this.counts[0] = (this.counts[0] ?? 0) + 1;
    else this.start()(saved);
  };

  start(): StopTiming {
    const since = this.#clock.now();
    const record = (): void => this.#add(this.#clock.now() - since);
    // The action's caller hears of a write that fails.
    return (saved) => void (saved === undefined ? record() : saved.then(record, () => {}));
  }

  #add(duration: number): void {
    const bucket = DURATION_BOUNDS.findLastIndex((bound) => bound < duration) + 1;
    this.counts[bucket] = (this.counts[bucket] ?? 0) + 1;
    this.sum += duration;
  }
}

/** How long a runtime's actions have waited for disks and peers. It sets no timer and draws no random number. */
export type Durations = Readonly<Record<TimedAction, Histogram>>;

export function newDurations(clock: Clock): Durations {
  return Object.fromEntries(TIMED_ACTIONS.map((action) => [action, new Histogram(clock)])) as Durations;
}
