import type { Intent } from "../model/tracer.ts";
import { Branch } from "./branch.ts";
import { afterPause } from "./pause.ts";
import { Pending } from "./pending.ts";
import type { Scope } from "./scope.ts";

/** What an agent waits for while the clock runs its rounds. It is never stuck. */
export const NEXT_ROUND = "its next round";

interface Running {
  stop(): void;
}

const ignore = (): void => {};

class Rounds extends Branch {
  readonly #running: Running;

  constructor(pending: Pending, running: Running) {
    super(pending);
    this.#running = running;
  }

  get intent(): Intent {
    return { kind: "rounds" };
  }

  attempt(): boolean {
    return false;
  }

  override unlisten(): void {
    const { core } = this.subject;
    // The rounds stop later, since the agent may have been stopped from the middle of one.
    afterPause(core.clock, () => core.step(() => this.#running.stop()));
  }

  describe(): string {
    return NEXT_ROUND;
  }
}

/**
 * The body of an agent whose work is done in rounds. It starts them, and stops them when the agent is stopped. Nothing
 * refers to the returned promise, so the garbage collector frees the suspended body. That saves a fifth of the memory
 * of a field's device.
 */
export function inRounds(scope: Scope, start: () => Running): Promise<never> {
  const rejection = scope.rejection();
  if (rejection !== undefined) return rejection;
  const pending = new Pending(scope, ignore, ignore);
  pending.start([new Rounds(pending, start())], undefined);
  return new Promise(ignore);
}
