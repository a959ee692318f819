import { AsyncLocalStorage, AsyncResource } from "node:async_hooks";

/** The stores of every `AsyncLocalStorage` at one moment. */
export interface AsyncContext {
  runInAsyncScope<Result>(work: () => Result, self?: object): Result;
}

/** For users' code that the runtime calls later, on behalf of whoever is calling now. */
export function captureContext(): AsyncContext {
  return new AsyncResource("scel");
}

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

/** Runs a clean-up in the context that it was registered in, and keeps the mark of the present one. */
export function cleanUpIn<Result>(context: AsyncContext, cleanUp: () => Result): Result {
  const owner = storage.getStore();
  return context.runInAsyncScope(() => (owner === undefined ? cleanUp() : storage.run(owner, cleanUp)));
}
