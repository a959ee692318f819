import type { Workload } from "./measure.ts";

const IN_FLIGHT = 64;

/** Keeps 64 operations under way. */
export function inFlight(operation: (n: number) => Promise<unknown>): Workload {
  return (count) =>
    Promise.all(
      Array.from({ length: IN_FLIGHT }, async (_, lane) => {
        for (let n = lane; n < count; n += IN_FLIGHT) await operation(n);
      }),
    );
}
