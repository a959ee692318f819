export interface Timer {
  readonly time: number;
  /** Breaks ties between timers for one instant. */
  readonly order: number;
  readonly callback: () => void;
  readonly background: boolean;
  /** Where it is in the heap, or -1 once it has left. */
  index: number;
}

const before = (a: Timer, b: Timer): boolean => a.time < b.time || (a.time === b.time && a.order < b.order);

/** A binary heap whose timers know their place, so that a cancelled one leaves at once. */
export class TimerHeap {
  readonly #timers: Timer[] = [];

  get first(): Timer | undefined {
    return this.#timers[0];
  }

  add(timer: Timer): void {
    this.#rise(timer, this.#timers.length);
  }

  remove(timer: Timer): void {
    const { index } = timer;
    if (index < 0) return;
    timer.index = -1;
    const last = this.#timers.pop() as Timer;
    if (last !== timer) this.#rise(last, this.#sinkGap(index));
  }

  /** Moves a gap down to a leaf. The last timer nearly always belongs near there, so this saves comparisons. */
  #sinkGap(from: number): number {
    const timers = this.#timers;
    let gap = from;
    for (let child = 2 * gap + 1; child < timers.length; child = 2 * gap + 1) {
      if (child + 1 < timers.length && before(timers[child + 1] as Timer, timers[child] as Timer)) child++;
      this.#place(timers[child] as Timer, gap);
      gap = child;
    }
    return gap;
  }

  #rise(timer: Timer, from: number): void {
    let gap = from;
    while (gap > 0) {
      const parent = this.#timers[(gap - 1) >> 1] as Timer;
      if (!before(timer, parent)) break;
      this.#place(parent, gap);
      gap = (gap - 1) >> 1;
    }
    this.#place(timer, gap);
  }

  #place(timer: Timer, index: number): void {
    this.#timers[index] = timer;
    timer.index = index;
  }
}
