import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Finding, whole } from "./measure.ts";
import { printedBy } from "./standalone.ts";
import type { StoreRun } from "./store-run.ts";

const TUPLES = 1_000_000;
const MOST = 1.5;

function peaked(what: string, peak: number, live: number, basis: string): Finding {
  return {
    name: `reopening ${whole(TUPLES)} tuples: peak ${what}`,
    figure: (peak / live).toFixed(2),
    target: `≤ ${MOST}`,
    met: peak / live <= MOST,
    detail: `${whole(peak)} against ${whole(live)} MB ${basis}`,
  };
}

export async function* store(): AsyncIterable<Finding> {
  const folder = mkdtempSync(join(tmpdir(), "scel-bench-"));
  const run = (mode: string): StoreRun =>
    printedBy(new URL("store-run.ts", import.meta.url), { STORE_RUN: JSON.stringify([mode, folder, TUPLES]) });
  try {
    const [inMemory, filled, reopened] = [run("memory"), run("fill"), run("reopen")];
    yield peaked("heap", reopened.peakHeap, reopened.liveHeap, "live");
    yield peaked("resident size", reopened.peakResident, inMemory.liveResident, "for the same tuples with no store");
    yield peaked("resident growth", reopened.peakResident - reopened.firstResident, reopened.liveHeap, "of live heap");
    yield {
      name: `reopening ${whole(TUPLES)} tuples: time, against putting them`,
      figure: (reopened.seconds / filled.seconds).toFixed(2),
      detail: `${reopened.seconds.toFixed(1)} against ${filled.seconds.toFixed(1)} CPU seconds`,
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
