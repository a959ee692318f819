import type { Cancel } from "#ports";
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
  readonly #delay: number;
  #cancel: Cancel | undefined;

  constructor(pending: Pending, delay: number) {
    super(pending);
    this.#delay = delay;
  }

  attempt(): boolean {
    return false;
  }

  override listen(): void {
    const { ensemble } = this.subject;
    if (this.#delay === Infinity) return;
    this.#cancel = ensemble.clock.at(ensemble.clock.now() + this.#delay, () => {
      this.finish(undefined);
      ensemble.settle();
    });
  }

  override unlisten(): void {
    this.#cancel?.();
  }

  describe(): string {
    return "sleep";
  }
}
