import { getHeapSpaceStatistics, getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/** The share of the heap past which it counts as full. The rest is needed to report that. */
const FULL = 0.75;

let collect: (() => void) | undefined;

export function collectGarbage(): void {
  if (collect === undefined) {
    setFlagsFromString("--expose-gc");
    collect = runInNewContext("gc") as () => void;
  }
  collect();
}

function usedBytes(): number {
  const { used_heap_size: onHeap, external_memory: buffers } = getHeapStatistics();
  return onHeap + buffers;
}

/** The room for what lasts. The limit also covers three halves of the space for young objects. */
function capacity(): number {
  const young = getHeapSpaceStatistics().find(({ space_name: name }) => name === "new_space")?.space_size ?? 0;
  // That space may not have grown yet, which matters only beside a heap that a flag has made small.
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(" ");
  const given = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=([1-9]\d*)/g)].at(-1)?.[1] ?? Infinity;
  return Math.min(getHeapStatistics().heap_size_limit - 1.5 * young, Number(given) * 2 ** 20);
}

/** Tells when a stretch of work that began with the gauge is about to exhaust the heap. */
export class HeapGauge {
  readonly #start = usedBytes();
  /** Up to this use, a collection is not worth its cost. */
  #checkAt = getHeapStatistics().heap_size_limit / 8;

  /** The size of the heap in MB, if it is nearly full and this work has taken most of the room that there was. */
  exhausted(): number | undefined {
    if (usedBytes() < this.#checkAt) return undefined;
    const room = capacity();
    const full = Math.max(FULL * room, (this.#start + room) / 2);
    this.#checkAt = full;
    if (usedBytes() < full) return undefined;
    collectGarbage();
    const live = usedBytes();
    this.#checkAt = Math.max(full, live + 0.05 * room);
    return live < full ? undefined : Math.round(room / 2 ** 20);
  }
}
