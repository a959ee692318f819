export interface Aged {
  /** Lower is older. It must not change while the item is in a queue. */
  readonly age: number;
}

/**
 * Items in order of age. Adding the youngest and removing the oldest take constant time, and any other item is found
 * by binary search. A removal leaves a gap, and the gaps are closed once they outnumber the items.
 */
export class AgeQueue<T extends Aged> {
  /** Between head and end, an item or else the age of the item that left a gap. Both ends hold items. */
  #slots: (T | number)[] = [];
  #head = 0;
  #end = 0;
  size = 0;

  get oldest(): T | undefined {
    return this.size === 0 ? undefined : (this.#slots[this.#head] as T);
  }

  get youngest(): T | undefined {
    return this.size === 0 ? undefined : (this.#slots[this.#end - 1] as T);
  }

  add(item: T): void {
    // Most queues never hold a second item, and growing an empty array reserves room for seventeen.
    if (this.#slots.length === 0) this.#slots = [item];
    if (this.size === 0 || this.#ageAt(this.#end - 1) <= item.age) {
      this.#slots[this.#end++] = item;
    } else {
      const at = this.#firstAfter(item.age);
      if (at === this.#head && at > 0) this.#slots[--this.#head] = item;
      else if (at > this.#head && typeof this.#slots[at - 1] === "number") this.#slots[at - 1] = item;
      else {
        this.#slots.splice(at, 0, item);
        this.#end++;
      }
    }
    this.size++;
  }

  /** False if the item was not there. */
  remove(item: T): boolean {
    const at = this.#indexOf(item);
    if (at < 0) return false;
    const slots = this.#slots;
    slots[at] = item.age;
    if (--this.size === 0) {
      this.#head = this.#end = 0;
      if (slots.length > 64) this.#slots = [];
      return true;
    }
    while (typeof slots[this.#head] === "number") this.#head++;
    while (typeof slots[this.#end - 1] === "number") this.#end--;
    if (this.#end > 2 * this.size + 16) {
      this.#slots = this.toArray();
      this.#head = 0;
      this.#end = this.size;
    }
    return true;
  }

  /** The oldest item past the age `after` that passes `test`, which must leave the queue alone. */
  find<A>(test: (item: T, argument: A) => boolean, argument: A, after = -Infinity): T | undefined {
    let at = this.#firstAfter(after);
    let gaps = 0;
    for (; at < this.#end; at++) {
      const slot = this.#slots[at];
      if (typeof slot !== "object") gaps++;
      else if (test(slot, argument)) break;
    }
    const found = at < this.#end ? (this.#slots[at] as T) : undefined;
    // Items that are passed over again and again would otherwise have ever more gaps behind them.
    if (gaps > 8 && 4 * gaps > at - this.#head) this.#closeGapsBefore(at);
    return found;
  }

  toArray(): T[] {
    const slots = this.#slots.slice(this.#head, this.#end);
    // Filtering grows its result step by step, which leaves three times its size as garbage.
    return slots.length === this.size ? (slots as T[]) : slots.filter((slot) => typeof slot === "object");
  }

  #closeGapsBefore(end: number): void {
    const slots = this.#slots;
    let head = end;
    for (let at = end - 1; at >= this.#head; at--) {
      const slot = slots[at] as T | number;
      if (typeof slot === "object") slots[--head] = slot;
    }
    slots.fill(0, this.#head, head);
    this.#head = head;
  }

  #ageAt(index: number): number {
    const slot = this.#slots[index] as T | number;
    return typeof slot === "number" ? slot : slot.age;
  }

  #firstAfter(age: number): number {
    let low = this.#head;
    let high = this.#end;
    if (low === high || this.#ageAt(low) > age) return low;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.#ageAt(middle) > age) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  #indexOf(item: T): number {
    if (this.size > 0 && this.#slots[this.#head] === item) return this.#head;
    for (let i = this.#firstAfter(item.age) - 1; i >= this.#head && this.#ageAt(i) === item.age; i--) {
      if (this.#slots[i] === item) return i;
    }
    return -1;
  }
}
