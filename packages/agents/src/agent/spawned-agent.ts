import type { AgentHandle } from "./api.ts";
import { Execution } from "./execution.ts";
import type { Scope } from "./scope.ts";

/** The handle that `spawn` returns. */
export class SpawnedAgent implements AgentHandle {
  readonly #execution: Execution;
  readonly #spawner: Scope;

  constructor(execution: Execution, spawner: Scope) {
    this.#execution = execution;
    this.#spawner = spawner;
  }

  get done(): Promise<unknown> {
    if (this.#spawner instanceof Execution) this.#spawner.join(this.#execution);
    return this.#execution.done;
  }

  /** Bound, since it is often passed on as a clean-up. */
  readonly stop = (): Promise<void> => {
    const ending = this.#execution.stop();
    this.#execution.member.ensemble.settle();
    return ending;
  };
}
