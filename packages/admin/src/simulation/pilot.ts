import { setImmediate, setTimeout } from "node:timers/promises";
import { describe } from "#base";
import type { Pace } from "../api.ts";
import { Problem } from "../http/problem.ts";

/** Virtual time over real time. */
export type Speed = number | "max";

type State = "idle" | "running" | "paused" | "finished";

/** A run that can be cut into steps. */
export interface Course {
  readonly until: number;
  /** How far a step goes unless it is told. */
  readonly period: number;
  /** It is called with `until` last. */
  advance(time: number): Promise<void>;
}

/** The real milliseconds that one slice of a run should take, so that requests are served in between. */
const SLICE = 16;
/** A run that has fallen further behind than this does not race to catch up. */
const MOST_LAG = 250;
const LONGEST_STRIDE = 86_400_000;

function toSpeed(input: unknown = 1): Speed {
  if (input === "max" || (typeof input === "number" && input > 0 && input < Infinity)) return input;
  throw new RangeError(`speed must be a number above 0 or "max", not ${describe(input)}`);
}

/** Advances a simulation in step with real time, and obeys the controls. It decides only when time passes. */
export class Pilot {
  readonly #clock: { readonly now: number };
  #course: Course | undefined;
  #state: State = "idle";
  #speed: Speed = 1;
  /** While paused, the time that steps have asked for. */
  #goal = 0;
  /** A moment at which the run was on time. */
  #mark = { real: 0, virtual: 0 };
  #stride = 1;
  #wake: (() => void) | undefined;
  /** Those who wait for time to stand still. */
  readonly #watchers: (() => void)[] = [];

  constructor(clock: { readonly now: number }) {
    this.#clock = clock;
  }

  get status(): { state: State; speed: Speed; time: number; until?: number } {
    const until = this.#course?.until;
    return {
      state: this.#state,
      speed: this.#speed,
      time: this.#clock.now,
      until: until === Infinity ? undefined : until,
    };
  }

  /** Resolves at the course's end, or when `stop` is called. */
  async fly(course: Course, { speed, paused }: Pace): Promise<void> {
    if (this.#flying) throw new Error("the simulation is running already; await one run before the next");
    this.#speed = toSpeed(speed);
    this.#course = course;
    this.#goal = this.#clock.now;
    this.#enter(paused ? "paused" : "running");
    try {
      for (let time = this.#clock.now; this.#flying; time = await this.#next(course)) {
        await this.#advance(course, time);
        if (time >= course.until) break;
      }
    } finally {
      this.#enter("finished");
    }
  }

  stop(): void {
    this.#enter("finished");
  }

  /** Resolves once time stands still. */
  pause(): Promise<void> {
    return this.step(0);
  }

  /** Pauses, and resolves once that much more time has passed. */
  step(by?: number): Promise<void> {
    const { period } = this.#check();
    this.#goal = (by === 0 ? 0 : Math.max(this.#goal, this.#clock.now)) + (by ?? period);
    this.#enter("paused");
    return new Promise((resolve) => this.#watchers.push(resolve));
  }

  resume(): void {
    this.#check();
    this.#goal = 0;
    this.#enter("running");
  }

  setSpeed(speed: Speed): void {
    this.#check();
    this.#speed = speed;
    this.#mark = { real: performance.now(), virtual: this.#clock.now };
  }

  get #flying(): boolean {
    return this.#state === "running" || this.#state === "paused";
  }

  #check(): Course {
    if (this.#flying && this.#course !== undefined) return this.#course;
    throw new Problem(409, this.#state === "idle" ? "no run is under the admin's control" : "the run has finished");
  }

  #enter(state: State): void {
    this.#state = state;
    this.#mark = { real: performance.now(), virtual: this.#clock.now };
    this.#wake?.();
    if (state !== "paused") this.#release();
  }

  #release(): void {
    for (const resolve of this.#watchers.splice(0)) resolve();
  }

  async #advance(course: Course, time: number): Promise<void> {
    const [start, length] = [performance.now(), time - this.#clock.now];
    await course.advance(time);
    const took = performance.now() - start;
    if (took > 2 * SLICE) this.#stride = Math.max(1, Math.floor(Math.min(length, this.#stride) / 2));
    else if (took < SLICE && length >= this.#stride) this.#stride = Math.min(2 * this.#stride, LONGEST_STRIDE);
  }

  /** Waits until the run may go on, and gives the end of its next slice. */
  async #next({ until }: Course): Promise<number> {
    await setImmediate();
    const { now } = this.#clock;
    for (let rested = false; this.#flying; rested = true) {
      const due = this.#state === "paused" ? this.#goal : this.#due();
      const end = Math.min(due, now + this.#stride, until);
      // Whoever is on time rests first, or a slow run would spin through slices of a millisecond.
      if (end > now && (rested || end < due || this.#state === "paused")) return end;
      if (this.#state === "running") await setTimeout(SLICE);
      else {
        this.#release();
        await new Promise<void>((resolve) => {
          this.#wake = resolve;
        });
      }
    }
    return now;
  }

  #due(): number {
    if (this.#speed === "max") return Infinity;
    const [real, { now }] = [performance.now(), this.#clock];
    const due = this.#mark.virtual + (real - this.#mark.real) * this.#speed;
    if (due - now > MOST_LAG * this.#speed + 1) this.#mark = { real, virtual: now + MOST_LAG * this.#speed };
    return Math.floor(due);
  }
}
