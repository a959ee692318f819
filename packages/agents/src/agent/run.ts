import { Branch } from "../actions/branch.ts";
import type { Pending } from "../actions/pending.ts";
import type { Intent } from "../model/tracer.ts";
import type { Execution } from "./execution.ts";

/** Runs an agent to its end. However else the action ends, the agent is stopped with it. */
export class Run extends Branch {
  readonly #child: Execution;

  constructor(pending: Pending, child: Execution) {
    super(pending);
    this.#child = child;
  }

  get intent(): Intent {
    return { kind: "run" };
  }

  attempt(): boolean {
    return false;
  }

  override listen(): void {
    this.#child.launch(this.pending);
  }

  override unlisten(): void {
    if (this.#child.running) this.pending.scope.outlive(this.#child.stop());
  }

  describe(): string {
    return `the end of agent "${this.#child.agent}"`;
  }
}
