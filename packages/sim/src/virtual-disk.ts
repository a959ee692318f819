import type { Cancel } from "#base";
import type { Changes, Disk } from "#knowledge";
import type { Errand } from "./schedule/task.ts";
import type { VirtualClock } from "./virtual-clock.ts";

/** A disk in memory. A write lands halfway through its time, so a crash may lose it, or keep it with nobody told. */
export class VirtualDisk implements Disk {
  readonly name = "of a simulated runtime";
  readonly #records = new Map<string, string>();
  readonly #clock: VirtualClock;
  readonly #latency: number;
  readonly #errand: Errand | undefined;
  #cancelWrite: Cancel | undefined;

  /** With an `errand`, both halves of a write during a run are steps of the schedule, even if they take no time. */
  constructor(clock: VirtualClock, latency: number, errand: Errand | undefined) {
    this.#errand = errand;
    this.#clock = clock;
    this.#latency = latency;
  }

  read(): Iterable<readonly [string, string]> {
    return this.#records;
  }

  write(changes: Changes): Promise<void> {
    // A real runtime has saved its identity before it does anything else.
    const inSteps = this.#errand !== undefined && this.#clock.advancing && this.#records.size > 0;
    const afterHalf = (step: () => void): void => {
      if (this.#latency === 0 && !inSteps) step();
      else this.#cancelWrite = this.#clock.at(this.#clock.now() + this.#latency / 2, step, false, this.#errand);
    };
    return new Promise((resolve) =>
      afterHalf(() => {
        for (const [key, text] of changes) {
          if (text === undefined) this.#records.delete(key);
          else this.#records.set(key, text);
        }
        afterHalf(resolve);
      }),
    );
  }

  async close(): Promise<void> {
    this.#cancelWrite?.();
  }
}
