/** An entry that an earlier pass has made. */
export function entryOf<Key, Entry>(map: ReadonlyMap<Key, Entry>, key: Key): Entry {
  const entry = map.get(key);
  if (entry === undefined) throw new Error("a part of the program was used before it was checked");
  return entry;
}
