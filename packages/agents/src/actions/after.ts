import type { Cancel } from "#base";
import type { Intent } from "../model/tracer.ts";
import { Branch } from "./branch.ts";
import type { Pending } from "./pending.ts";

/** Ready at once. As a last branch, it turns an action that waits into one that only tries. */
export class Otherwise extends Branch {
  get intent(): Intent {
    return { kind: "otherwise" };
  }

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

  get intent(): Intent {
    return { kind: "time" };
  }

  attempt(): boolean {
    return false;
  }

  override listen(): void {
    const { clock } = this.subject.core;
    if (this.#time < Infinity)
      this.#cancel = clock.at(this.#time, () => this.finish(undefined), false, this.pending.scope);
  }

  override unlisten(): void {
    this.#cancel?.();
  }

  describe(): string {
    return "sleep";
  }
}
