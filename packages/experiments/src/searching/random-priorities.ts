import type { RandomStream } from "#base";
import { type Chooser, drawArrivals, type Fault, type FaultBounds, type FrameOdds, type Move, type Task } from "#sim";
import type { MoveId } from "./fork.ts";
import { ABANDON, idOf } from "./trial.ts";

/** The size of a run, as the first one has shown it. */
export interface Length {
  readonly choices: number;
  readonly faultChances: number;
}

/** An actor that has had so many steps in a row is put last, or one that polls would starve the one that it waits for. */
const LONGEST_STREAK = 200;

/**
 * Chooses a schedule by random priorities: the ready actor with the highest goes on, and now and then gets a new one.
 * With few changes in a run that is PCT (Burckhardt and others, 2010), which finds faults that need one agent to get far
 * ahead. With many it interleaves each pair of agents finely, however many others there are. Each run draws its own rate.
 */
export class RandomPriorities implements Chooser {
  readonly moves: MoveId[] = [];
  readonly delays: Record<string, readonly number[]> = {};
  readonly #random: RandomStream;
  readonly #isOver: () => boolean;
  readonly #priorities = new Map<string | number, number>();
  readonly #changeRate: number;
  readonly #demotes: boolean;
  /** The chances at which it places a fault, the last first. */
  readonly #faultsAt: number[];
  #chances = 0;
  #lowest = 0;
  #last: Task | undefined;
  #streak = 0;

  constructor(random: RandomStream, { choices, faultChances }: Length, bounds: FaultBounds, isOver: () => boolean) {
    this.#random = random;
    this.#isOver = isOver;
    this.#changeRate = Math.exp(-random.next() * Math.log(Math.max(2, choices)));
    this.#demotes = random.next() < 0.4;
    const faults = bounds.crashes + bounds.partitions;
    // What follows one fault makes a run longer, and the next may fall there.
    const chanceOf = (n: number): number => Math.floor(random.next() * faultChances * (1 + n / faults));
    this.#faultsAt = Array.from({ length: faults }, (_, n) => chanceOf(n)).sort((a, b) => b - a);
  }

  choose(ready: readonly Task[], faults: readonly Fault[]): Move | undefined {
    if (this.moves.length % 256 === 255 && this.#isOver()) throw ABANDON;
    const move = this.#fault(faults) ?? this.#task(ready);
    this.moves.push(idOf(move, faults));
    return move;
  }

  delaysOf(frame: string, odds: FrameOdds): readonly number[] {
    const { least, most } = odds;
    // Races lie at the ends of the range, so half of the frames take one of them.
    const snap = (delay: number): number =>
      this.#random.next() < 0.5 ? delay : 2 * delay < least + most ? least : most;
    const delays = drawArrivals(0, odds, this.#random).map(snap);
    if (delays.length !== 1 || delays[0] !== least) this.delays[frame] = delays;
    return delays;
  }

  #fault(faults: readonly Fault[]): Fault | undefined {
    if (faults.length === 0 || this.#chances++ < (this.#faultsAt.at(-1) ?? Infinity)) return undefined;
    this.#faultsAt.pop();
    // Most faults matter only to the runtime that has just acted.
    const busy = this.#last?.runtime ?? this.#last?.scope?.member.id;
    const near = this.#random.next() < 0.5 ? faults.filter(({ runtime }) => runtime === busy) : [];
    const among = near.length > 0 ? near : faults;
    return among[Math.floor(this.#random.next() * among.length)];
  }

  #task(ready: readonly Task[]): Task | undefined {
    let best = ready[0];
    if (best === undefined) return undefined;
    let highest = -Infinity;
    for (const task of ready) {
      const key = keyOf(task);
      const priority = this.#priorities.get(key) ?? this.#draw(key);
      if (priority > highest || (priority === highest && this.#random.next() < 0.5)) [best, highest] = [task, priority];
    }
    this.#streak = best.actor === this.#last?.actor ? this.#streak + 1 : 0;
    this.#last = best;
    const key = keyOf(best);
    const changes = this.#random.next() < this.#changeRate;
    if (typeof key === "number") this.#priorities.delete(key);
    else if (this.#streak >= LONGEST_STREAK || (changes && this.#demotes)) this.#priorities.set(key, --this.#lowest);
    else if (changes) this.#draw(key);
    return best;
  }

  /** A new priority can fall below any that an actor was put last with, so that those get their turn too. */
  #draw(key: string | number): number {
    const priority = 1 - (1 - this.#lowest) * this.#random.next();
    this.#priorities.set(key, priority);
    return priority;
  }
}

/** The timers of a runtime belong to many sensors and fields, so each has a priority of its own. */
function keyOf({ kind, scope, serial, actor }: Task): string | number {
  return scope === undefined && (kind === "timer" || kind === "early") ? serial : actor;
}
