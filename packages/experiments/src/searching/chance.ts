const watchers = new Set<() => void>();
let original = Math.random;

function watched(): number {
  for (const watcher of watchers) watcher();
  return original();
}

/**
 * Calls back whenever `Math.random` is called, and returns the way to stop that. Two runs can agree although they have
 * drawn different numbers, so to compare them would not always show it.
 */
export function watchForChance(watcher: () => void): () => void {
  if (Math.random !== watched) [original, Math.random] = [Math.random, watched];
  watchers.add(watcher);
  return () => {
    watchers.delete(watcher);
    if (watchers.size === 0 && Math.random === watched) Math.random = original;
  };
}
