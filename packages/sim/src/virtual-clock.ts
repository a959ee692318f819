import { setImmediate } from "node:timers";
import type { Schedule } from "#base";
import { behindPromises, type Cancel, type Clock } from "#base";
import { keepHeapSmall } from "./heap-keeper.ts";
import { GONE, Timer, TimerHeap } from "./timer-heap.ts";

/** Without a real turn of the event loop now and then, signals and sockets would starve. */
const STEPS_BETWEEN_YIELDS = 2048;
const EARLY = 2 ** 52;

interface Advance {
  readonly until: number;
  readonly satisfied: () => boolean;
  readonly resolve: () => void;
  readonly reject: (error: unknown) => void;
}

/**
 * Time that jumps from one timer to the next. Each step runs one timer and then lets all promise work drain, so the
 * agents that it woke have acted before time moves on. The steps and the work between them make up a turn, and an
 * agent that acts outside a turn can only have been woken by the real world.
 */
export class VirtualClock implements Clock {
  readonly #timers = new TimerHeap();
  #now = 0;
  #order = 0;
  #steps = 0;
  #soon: (() => void)[] = [];
  #advance: Advance | undefined;
  #inTurn = false;
  /** Whether an agent was resumed since the last step, perhaps too late for that step's drain. */
  #stirred = false;

  #foreground = 0;
  #lastActivity = 0;
  #quiet = 0;

  /** The same time, for heartbeats and frames. Their timers never run out, so they alone do not keep a run going. */
  readonly background: Clock = {
    now: () => this.#now,
    at: (time, callback, early) => this.#schedule(time, callback, early, true),
    soon: (callback) => this.soon(callback),
    pace: () => this.pace(),
  };

  get advancing(): boolean {
    return this.#advance !== undefined;
  }

  get inTurn(): boolean {
    return this.#inTurn;
  }

  now(): number {
    return this.#now;
  }

  at(time: number, callback: () => void, early?: boolean): Cancel {
    return this.#schedule(time, callback, early, false);
  }

  repeat(schedule: Schedule, callback: () => void): Cancel {
    return this.#schedule(schedule.start + schedule.count * schedule.period, callback, false, false, schedule);
  }

  /** A run with no end goes on for this long after the last sign of life, in case the background brings another. */
  expectQuietFor(time: number): void {
    this.#quiet = Math.max(this.#quiet, time);
  }

  soon(callback: () => void): void {
    this.#soon.push(callback);
    this.#openTurn();
  }

  pace(): undefined {
    this.#lastActivity = this.#now;
    this.#openTurn();
  }

  #schedule(
    time: number,
    callback: () => void,
    early: boolean | undefined,
    background: boolean,
    schedule?: Schedule,
  ): Cancel {
    const order = ++this.#order - (early ? EARLY : 0);
    const timer = new Timer(order, callback, background, schedule);
    this.#timers.add(timer, Math.max(time, this.#now));
    if (!background) this.#foreground++;
    // A bound function is smaller than a closure, and every sleeping agent holds one.
    return this.#remove.bind(this, timer);
  }

  #remove(timer: Timer): void {
    if (timer.slot !== GONE && !timer.background) this.#foreground--;
    this.#timers.remove(timer);
  }

  #openTurn(): void {
    this.#stirred = true;
    if (this.#inTurn) return;
    this.#inTurn = true;
    this.#stepSoon();
  }

  /** Runs the timers up to and including `until`, but stops early once `satisfied` or, with no end, when none is left. */
  advance(until: number, satisfied: () => boolean): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.#advance !== undefined)
        throw new Error("the simulation is running already; await one run before the next");
      this.#advance = { until, satisfied, resolve, reject };
      this.pace();
    });
  }

  readonly #step = (): void => {
    if (this.#soon.length > 0) for (const callback of this.#soon.splice(0)) callback();
    else if (this.#advance !== undefined) {
      if (++this.#steps % STEPS_BETWEEN_YIELDS === 0) {
        this.#inTurn = false;
        keepHeapSmall();
        setImmediate(() => this.#openTurn());
        return;
      }
      // Rounds leave no promise work unless they stir an agent, so there is nothing to wait for between them.
      while (this.#fireNext(this.#advance) && !this.#stirred && (this.#steps + 1) % STEPS_BETWEEN_YIELDS !== 0)
        this.#steps++;
    } else if (this.#stirred) this.#stirred = false;
    else {
      this.#inTurn = false;
      return;
    }
    this.#stepSoon();
  };

  readonly #stepSoon = behindPromises(this.#step);

  /** Whether it ran a round. */
  #fireNext(advance: Advance): boolean {
    try {
      const timer = this.#timers.first;
      const satisfied = advance.satisfied();
      const end =
        advance.until === Infinity && this.#foreground === 0 ? this.#lastActivity + this.#quiet : advance.until;
      if (!satisfied && timer !== undefined && this.#timers.earliest <= end) {
        const { schedule } = timer;
        this.#now = this.#timers.earliest;
        if (!timer.background) this.#lastActivity = this.#now;
        if (schedule === undefined) this.#remove(timer);
        else {
          timer.order = ++this.#order;
          this.#timers.move(timer, schedule.start + ++schedule.count * schedule.period);
          this.#stirred &&= !schedule.synchronous;
        }
        timer.callback();
        return schedule?.synchronous === true;
      }
      if (!satisfied && advance.until < Infinity) this.#now = advance.until;
      advance.resolve();
    } catch (error) {
      advance.reject(error);
    }
    this.#advance = undefined;
    return false;
  }
}
