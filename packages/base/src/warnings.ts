type WarningListener = (message: string) => void;

const MOST_REMEMBERED = 1000;

/** Passes each message on once, since a file or a predicate may be read again for every run or request. */
export function withoutRepeats(listener: WarningListener): WarningListener {
  const heard = new Set<string>();
  return (message) => {
    if (heard.has(message)) return;
    if (heard.size === MOST_REMEMBERED) heard.clear();
    heard.add(message);
    listener(message);
  };
}

let current = withoutRepeats((message) => console.warn(`warning: ${message}`));

/** Tells the user of input that is accepted, but may not mean what its author thinks. The message names the remedy. */
export function warn(message: string): void {
  current(message);
}

/** Sends this thread's warnings to a listener in place of standard error, and returns the way to send them back. */
export function divertWarnings(listener: WarningListener): () => void {
  const previous = current;
  current = listener;
  return () => {
    current = previous;
  };
}

/** Reads text without warnings: text that a program has written, or whose warnings the caller reports by itself. */
export function withoutWarnings<T>(read: () => T): T {
  const restore = divertWarnings(() => {});
  try {
    return read();
  } finally {
    restore();
  }
}
