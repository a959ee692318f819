/** Gives its items back by their keys, the least first. */
export class MinHeap<T> {
  readonly #keys: number[] = [];
  readonly #items: T[] = [];

  /** The key of the next item, or Infinity. */
  get least(): number {
    return this.#keys.length === 0 ? Infinity : (this.#keys[0] as number);
  }

  push(key: number, item: T): void {
    const keys = this.#keys;
    let gap = keys.length;
    for (let parent = (gap - 1) >> 1; gap > 0 && (keys[parent] as number) > key; parent = (gap - 1) >> 1) {
      this.#put(gap, keys[parent] as number, this.#items[parent] as T);
      gap = parent;
    }
    this.#put(gap, key, item);
  }

  pop(): T | undefined {
    const keys = this.#keys;
    const first = this.#items[0];
    const key = keys.pop() as number;
    const item = this.#items.pop() as T;
    if (keys.length === 0) return first;
    let gap = 0;
    for (let child = 1; child < keys.length; child = 2 * gap + 1) {
      if (child + 1 < keys.length && (keys[child + 1] as number) < (keys[child] as number)) child++;
      if ((keys[child] as number) >= key) break;
      this.#put(gap, keys[child] as number, this.#items[child] as T);
      gap = child;
    }
    this.#put(gap, key, item);
    return first;
  }

  #put(place: number, key: number, item: T): void {
    this.#keys[place] = key;
    this.#items[place] = item;
  }
}
