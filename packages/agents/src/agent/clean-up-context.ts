import { AsyncLocalStorage } from "node:async_hooks";

const storage = new AsyncLocalStorage<object>();
let users = 0;

/**
 * Marks a clean-up's asynchronous context, which tells its actions from those of a body that shares its `self`.
 * Tracking contexts slows every promise in the process, so it is on only until the last mark is released.
 */
export function markCleanUp(owner: object, cleanUp: () => Promise<void>): [done: Promise<void>, release: () => void] {
  users++;
  const release = (): void => {
    if (--users === 0) storage.disable();
  };
  return [storage.run(owner, cleanUp), release];
}

export function inCleanUpOf(owner: object): boolean {
  return storage.getStore() === owner;
}
