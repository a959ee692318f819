const NOTHING: readonly never[] = [];

/** Sets of objects by key. A set of one is the object itself, since keys are often unique. */
export class MultiMap<K, V extends object> {
  readonly #entries = new Map<K, V | Set<V>>();

  /** True if the key is new. */
  add(key: K, value: V): boolean {
    const entry = this.#entries.get(key);
    if (entry instanceof Set) entry.add(value);
    else if (entry !== value) this.#entries.set(key, entry === undefined ? value : new Set([entry, value]));
    return entry === undefined;
  }

  /** True if this was the key's last value. */
  remove(key: K, value: V): boolean {
    const entry = this.#entries.get(key);
    const emptied = entry instanceof Set ? entry.delete(value) && entry.size === 0 : entry === value;
    return emptied && this.#entries.delete(key);
  }

  count(key: K): number {
    const entry = this.#entries.get(key);
    return entry instanceof Set ? entry.size : entry === undefined ? 0 : 1;
  }

  /** A key's value, if it has exactly one. */
  only(key: K): V | undefined {
    const entry = this.#entries.get(key);
    return entry instanceof Set ? (entry.size === 1 ? entry.values().next().value : undefined) : entry;
  }

  /** A key's values, in the order they were added. */
  get(key: K): Iterable<V> {
    const entry = this.#entries.get(key);
    return entry instanceof Set ? entry : entry === undefined ? NOTHING : [entry];
  }

  keys(): Iterable<K> {
    return this.#entries.keys();
  }
}
