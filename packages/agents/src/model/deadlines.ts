import type { Cancel, Clock } from "#base";

interface Entry<Key, Value> {
  readonly key: Key;
  readonly value: Value;
  readonly onDue: (value: Value, key: Key) => void;
  readonly time: number;
  /** Breaks ties, so that those due at one instant go in the order of their adding. */
  readonly order: number;
  place: number;
}

const isBefore = <K, V>(a: Entry<K, V>, b: Entry<K, V>): boolean =>
  a.time < b.time || (a.time === b.time && a.order < b.order);

/** Any number of deadlines on one timer. They lie in a binary heap, from which one that is withdrawn leaves at once. */
export class Deadlines<Key, Value> {
  readonly #clock: Clock;
  readonly #entries = new Map<Key, Entry<Key, Value>>();
  readonly #heap: Entry<Key, Value>[] = [];
  #order = 0;
  #cancelTimer: Cancel | undefined;
  #timerAt = Infinity;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** A key that has a deadline keeps it. */
  add(key: Key, value: Value, time: number, onDue: (value: Value, key: Key) => void): void {
    if (this.#entries.has(key)) return;
    const entry = { key, value, onDue, time, order: this.#order++, place: this.#heap.length };
    this.#entries.set(key, entry);
    this.#heap.push(entry);
    this.#settle(entry);
    this.#wakeBy(time);
  }

  remove(key: Key): void {
    const entry = this.#entries.get(key);
    if (entry === undefined) return;
    this.#entries.delete(key);
    const last = this.#heap.pop();
    if (last !== undefined && last !== entry) {
      this.#put(last, entry.place);
      this.#settle(last);
    }
    if (this.#heap.length > 0) return;
    // A timer that is left would keep a process, or a simulation, from ending.
    this.#cancelTimer?.();
    this.#timerAt = Infinity;
  }

  /** Calls back for those that are due, without waiting for the timer, which may be late. False if there are none. */
  catchUp(): boolean {
    const heap = this.#heap;
    const now = heap.length === 0 ? -Infinity : this.#clock.now();
    if (now < (heap[0]?.time ?? Infinity)) return false;
    for (let first = heap[0]; first !== undefined && first.time <= now; first = heap[0]) {
      this.remove(first.key);
      first.onDue(first.value, first.key);
    }
    return true;
  }

  #wakeBy(time: number): void {
    if (time >= this.#timerAt) return;
    this.#cancelTimer?.();
    this.#timerAt = time;
    this.#cancelTimer = this.#clock.at(time, this.#fire, true);
  }

  readonly #fire = (): void => {
    this.#timerAt = Infinity;
    this.catchUp();
    this.#wakeBy(this.#heap[0]?.time ?? Infinity);
  };

  /** Moves an entry up or down to where it belongs. */
  #settle(entry: Entry<Key, Value>): void {
    for (let other = this.#misplacedBeside(entry); other !== undefined; other = this.#misplacedBeside(entry)) {
      const { place } = other;
      this.#put(other, entry.place);
      this.#put(entry, place);
    }
  }

  /** The parent or the child with which an entry must change places, if there is one. */
  #misplacedBeside(entry: Entry<Key, Value>): Entry<Key, Value> | undefined {
    const heap = this.#heap;
    const parent = entry.place === 0 ? undefined : heap[(entry.place - 1) >> 1];
    if (parent !== undefined && isBefore(entry, parent)) return parent;
    const left = heap[2 * entry.place + 1];
    const right = heap[2 * entry.place + 2];
    const child = left !== undefined && right !== undefined && isBefore(right, left) ? right : left;
    return child !== undefined && isBefore(child, entry) ? child : undefined;
  }

  #put(entry: Entry<Key, Value>, place: number): void {
    entry.place = place;
    this.#heap[place] = entry;
  }
}
