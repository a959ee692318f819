import type { Scope } from "../actions/scope.ts";
import type { AgentHandle } from "./api.ts";
import { Execution } from "./execution.ts";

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
    return this.#execution.doneFor(this.#spawner);
  }

  /** Bound, since it is often passed on as a clean-up. */
  readonly stop = (): Promise<void> => this.#execution.member.core.step(() => this.#execution.stop());
}
