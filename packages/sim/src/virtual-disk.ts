import type { Cancel, Clock } from "#base";
import type { Changes, Disk } from "#knowledge";

/** A disk in memory. A write lands halfway through its time, so a crash may lose it, or keep it with nobody told. */
export class VirtualDisk implements Disk {
  readonly name = "of a simulated runtime";
  readonly #records = new Map<string, string>();
  readonly #clock: Clock;
  readonly #latency: number;
  #cancelWrite: Cancel | undefined;

  constructor(clock: Clock, latency: number) {
    this.#clock = clock;
    this.#latency = latency;
  }

  read(): Iterable<readonly [string, string]> {
    return this.#records;
  }

  write(changes: Changes): Promise<void> {
    const afterHalf = (step: () => void): void => {
      if (this.#latency === 0) step();
      else this.#cancelWrite = this.#clock.at(this.#clock.now() + this.#latency / 2, step);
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
