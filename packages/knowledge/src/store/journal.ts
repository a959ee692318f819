import { StoreError } from "#base";
import type { Disk } from "./disk.ts";

class Batch {
  readonly changes = new Map<string, string | undefined>();
  resolve: () => void = () => {};
  reject: (error: unknown) => void = () => {};
  readonly saved = new Promise<void>((resolve, reject) => {
    this.resolve = resolve;
    this.reject = reject;
  });
}

/**
 * Groups changes into commits. A commit starts only between turns, so what one turn changes is saved together or not
 * at all, and all that changes while one commit is under way shares the next.
 */
export class Journal {
  readonly #disk: Disk;
  readonly #soon: (callback: () => void) => void;
  #open: Batch | undefined;
  #writing: Batch | undefined;
  /** Once a write has failed, memory and disk differ, and nothing more may be promised. */
  #failure: Promise<never> | undefined;

  constructor(disk: Disk, soon: (callback: () => void) => void) {
    this.#disk = disk;
    this.#soon = soon;
  }

  /** Undefined removes the key. */
  set(key: string, value: unknown): void {
    if (this.#failure !== undefined) return;
    if (this.#open === undefined) {
      this.#open = new Batch();
      this.#open.saved.catch(() => {});
      if (this.#writing === undefined) this.#soon(() => this.#commit());
    }
    this.#open.changes.set(key, value === undefined ? undefined : JSON.stringify(value));
  }

  /** Settles once the changes so far are safe, or is undefined if they are. */
  saved(): Promise<void> | undefined {
    return this.#failure ?? (this.#open ?? this.#writing)?.saved;
  }

  /** Writes nothing more, and fails whoever waits for a write. */
  fail(error: Error): void {
    this.#failure ??= Promise.reject(error);
    this.#failure.catch(() => {});
    for (const batch of [this.#writing, this.#open]) batch?.reject(error);
    this.#open = undefined;
  }

  async close(): Promise<void> {
    try {
      while (this.saved() !== undefined) await this.saved();
    } finally {
      this.fail(new StoreError(`the store ${this.#disk.name} is closed`));
      await this.#disk.close();
    }
  }

  #commit(): void {
    const batch = this.#open;
    if (batch === undefined) return;
    [this.#writing, this.#open] = [batch, undefined];
    this.#disk.write(batch.changes).then(
      () => {
        this.#writing = undefined;
        batch.resolve();
        if (this.#open !== undefined) this.#soon(() => this.#commit());
      },
      (cause: unknown) =>
        this.fail(new StoreError(`the store ${this.#disk.name} cannot be written: ${cause}`, { cause })),
    );
  }
}
