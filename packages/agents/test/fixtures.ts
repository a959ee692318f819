import { createRuntime } from "scel";
import { onTestFinished } from "vitest";

/** A real runtime that closes with the test, and collects what it would report. */
export async function start(options = {}) {
  const errors = [];
  const runtime = await createRuntime({ onError: (error) => errors.push(error), ...options });
  onTestFinished(() => runtime.close());
  return Object.assign(runtime, { errors });
}

/** Lets everything happen that needs no time. */
export const drain = () => new Promise((resolve) => setImmediate(resolve));

/** What a promise has come to by now: its value, its error, or "pending". */
export async function outcome(promise) {
  let result = "pending";
  const note = (each) => {
    result = each;
  };
  promise.then(note, note);
  await drain();
  return result;
}

export function collect(observable) {
  const seen = [];
  observable.subscribe({ next: (each) => seen.push(each), complete: () => seen.push("complete") });
  return seen;
}
