import type { Cancel } from "#base";
import { Branch } from "./branch.ts";
import type { Pending } from "./pending.ts";

/** Ready at once. As a last branch, it turns an action that waits into one that only tries. */
export class Otherwise extends Branch {
  override get isDefault(): boolean {
    return true;
  }

  attempt(): boolean {
    this.finish(undefined);
    return true;
  }

  describe(): string {
    return "nothing";
  }
}

/** Ready once a time has passed. Even with no delay, it lets whatever else is due go first. */
export class After extends Branch {
  readonly #time: number;
  #cancel: Cancel | undefined;

  constructor(pending: Pending, delay: number) {
    super(pending);
    this.#time = this.subject.core.clock.now() + delay;
  }

  attempt(): boolean {
    return false;
  }

  override listen(): void {
    if (this.#time < Infinity) this.#cancel = this.subject.core.clock.at(this.#time, () => this.finish(undefined));
  }

  override unlisten(): void {
    this.#cancel?.();
  }

  describe(): string {
    return "sleep";
  }
}
