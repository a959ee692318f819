import type { Scope } from "../agent/scope.ts";
import { begin } from "./begin.ts";
import { Branch } from "./branch.ts";

/** What an agent waits for while the clock runs its rounds. It is never stuck. */
export const NEXT_ROUND = "its next round";

class Rounds extends Branch {
  attempt(): boolean {
    return false;
  }

  describe(): string {
    return NEXT_ROUND;
  }
}

/** Keeps an agent whose work is done in rounds alive, and rejects when it is stopped. */
export function untilStopped(scope: Scope): Promise<unknown> {
  return scope.refusal() ?? begin(scope, (pending) => [new Rounds(pending)], undefined);
}
