import type { Schedule } from "#base";

export interface Timer {
  /** Breaks ties between timers for one instant. */
  order: number;
  readonly callback: () => void;
  readonly background: boolean;
  /** Present if it repeats. */
  readonly schedule: Schedule | undefined;
  /** Where the heap keeps it, or -1 once it has left. */
  slot: number;
}

const WAYS = 4;

function grown<A extends Float64Array | Int32Array>(array: A, larger: A): A {
  larger.set(array);
  return larger;
}

/**
 * A four-way heap from which a cancelled timer leaves at once. It is ordered in typed arrays, since visiting the timers
 * themselves would miss the cache at every level.
 */
export class TimerHeap {
  /** By place in the heap. */
  #times = new Float64Array(64);
  #slots = new Int32Array(64);
  /** By slot. */
  #places = new Int32Array(64);
  #orders = new Float64Array(64);
  readonly #timers: (Timer | undefined)[] = [];
  readonly #free: number[] = [];
  #size = 0;

  get first(): Timer | undefined {
    return this.#size === 0 ? undefined : this.#timers[this.#slots[0] as number];
  }

  /** The time of `first`. */
  get earliest(): number {
    return this.#times[0] as number;
  }

  add(timer: Timer, time: number): void {
    const size = this.#size++;
    if (size === this.#times.length) {
      this.#times = grown(this.#times, new Float64Array(2 * size));
      this.#slots = grown(this.#slots, new Int32Array(2 * size));
      this.#places = grown(this.#places, new Int32Array(2 * size));
      this.#orders = grown(this.#orders, new Float64Array(2 * size));
    }
    timer.slot = this.#free.pop() ?? size;
    this.#timers[timer.slot] = timer;
    this.#orders[timer.slot] = timer.order;
    this.#rise(timer.slot, time, size);
  }

  /** Gives a timer that is in the heap another time, and takes up its new order. */
  move(timer: Timer, time: number): void {
    this.#orders[timer.slot] = timer.order;
    this.#rise(timer.slot, time, this.#sinkGap(this.#places[timer.slot] as number));
  }

  remove(timer: Timer): void {
    const { slot } = timer;
    if (slot < 0) return;
    timer.slot = -1;
    this.#timers[slot] = undefined;
    this.#free.push(slot);
    const last = --this.#size;
    const place = this.#places[slot] as number;
    if (place !== last) this.#rise(this.#slots[last] as number, this.#times[last] as number, this.#sinkGap(place));
  }

  /** Whether a time and slot come before what is at a place. */
  #before(time: number, slot: number, place: number): boolean {
    const other = this.#times[place] as number;
    if (time !== other) return time < other;
    return (this.#orders[slot] as number) < (this.#orders[this.#slots[place] as number] as number);
  }

  /** Moves a gap down to a leaf. What fills it nearly always belongs near there, so this saves comparisons. */
  #sinkGap(from: number): number {
    const times = this.#times;
    const slots = this.#slots;
    const size = this.#size;
    let gap = from;
    for (let first = WAYS * gap + 1; first < size; first = WAYS * gap + 1) {
      let least = first;
      for (let child = first + 1; child < first + WAYS && child < size; child++)
        if (this.#before(times[child] as number, slots[child] as number, least)) least = child;
      this.#put(slots[least] as number, times[least] as number, gap);
      gap = least;
    }
    return gap;
  }

  #rise(slot: number, time: number, from: number): void {
    let gap = from;
    while (gap > 0) {
      const parent = ((gap - 1) / WAYS) | 0;
      if (!this.#before(time, slot, parent)) break;
      this.#put(this.#slots[parent] as number, this.#times[parent] as number, gap);
      gap = parent;
    }
    this.#put(slot, time, gap);
  }

  #put(slot: number, time: number, place: number): void {
    this.#times[place] = time;
    this.#slots[place] = slot;
    this.#places[slot] = place;
  }
}
