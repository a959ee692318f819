import { getHeapStatistics } from "node:v8";
import { collectGarbage } from "./heap-gauge.ts";

const MB = 2 ** 20;
/** Garbage may grow to this much, or to as much as is live. */
const LEAST_GARBAGE = 80 * MB;
/** A heap with more than this in use is left to the engine, since a full collection of it stalls the process. */
const MOST_LIVE = 512 * MB;

let least = Infinity;

/**
 * Keeps the heap near what is live. In a large swarm, what each agent awaits outlives the engine's young generation,
 * and the engine lets such garbage grow to three times the live heap before it collects any.
 */
export function keepHeapSmall(): void {
  const used = getHeapStatistics().used_heap_size;
  least = Math.min(least, used);
  if (least > MOST_LIVE || used - least < Math.max(LEAST_GARBAGE, least)) return;
  collectGarbage();
  least = getHeapStatistics().used_heap_size;
}
