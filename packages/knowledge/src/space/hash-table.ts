const LEAST_SLOTS = 4;

/**
 * A map from hashes of 30 bits, with open addressing. A hash lies beside its item, so a look-up in a large table
 * misses the cache once, where a `Map` follows a chain.
 */
export class HashTable<T extends object> {
  /** A hash and an item for each slot. At least half of the slots are free. */
  #cells: (number | T | undefined)[] = new Array(2 * LEAST_SLOTS).fill(undefined);
  size = 0;

  get(hash: number): T | undefined {
    return this.#cells[this.#slotOf(hash) + 1] as T | undefined;
  }

  set(hash: number, item: T): void {
    const cells = this.#cells;
    const at = this.#slotOf(hash);
    if (cells[at] === undefined) this.size++;
    cells[at] = hash;
    cells[at + 1] = item;
    if (4 * this.size > cells.length) this.#resize(2 * cells.length);
  }

  delete(hash: number): void {
    const cells = this.#cells;
    const mask = cells.length - 1;
    let gap = this.#slotOf(hash);
    if (cells[gap] === undefined) return;
    // Whatever has passed over the gap on the way from its home moves into it, so that no search ends there too soon.
    for (let at = (gap + 2) & mask; cells[at] !== undefined; at = (at + 2) & mask) {
      if (((at - 2 * (cells[at] as number)) & mask) < ((at - gap) & mask)) continue;
      cells[gap] = cells[at];
      cells[gap + 1] = cells[at + 1];
      gap = at;
    }
    cells[gap] = cells[gap + 1] = undefined;
    if (32 * --this.size < cells.length && cells.length > 2 * LEAST_SLOTS) this.#resize(cells.length / 2);
  }

  /** Where a hash is, or else would be put. */
  #slotOf(hash: number): number {
    const cells = this.#cells;
    const mask = cells.length - 1;
    let at = (2 * hash) & mask;
    while (cells[at] !== hash && cells[at] !== undefined) at = (at + 2) & mask;
    return at;
  }

  #resize(length: number): void {
    const old = this.#cells;
    this.#cells = new Array(length).fill(undefined);
    this.size = 0;
    for (let at = 0; at < old.length; at += 2) if (old[at] !== undefined) this.set(old[at] as number, old[at + 1] as T);
  }
}
