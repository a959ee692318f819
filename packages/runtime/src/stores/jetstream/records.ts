/** A store's records in memory, from which its stream is compacted and its backups are made. */
export class Records {
  readonly texts = new Map<string, string>();
  /** The characters of all keys and texts. */
  length = 0;

  /** Undefined removes a key. */
  apply(changes: Iterable<readonly [string, string | undefined]>): void {
    for (const [key, text] of changes) {
      const before = this.texts.get(key);
      if (before !== undefined) this.length -= key.length + before.length;
      if (text !== undefined) this.length += key.length + text.length;
      if (text === undefined) this.texts.delete(key);
      else this.texts.set(key, text);
    }
  }
}
