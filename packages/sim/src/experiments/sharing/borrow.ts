import { type Component, LeaseLostError, type Loan, type Predicate, SessionLostError } from "scel";
import type { Match } from "#knowledge";
import type { Runner } from "../running/thread.ts";
import { RUN, toJob } from "./messages.ts";

/**
 * Borrows one run after another from the experiments that `from` selects, until the worker is removed. A run leaves its
 * experiment only once its outcome is there, so the worker may die at any point. `hashes` are the runner's modules'.
 */
export async function borrow(
  worker: Component,
  from: Predicate,
  hashes: readonly string[],
  runner: Runner,
  onRun?: () => void,
): Promise<never> {
  const work = async ([, experiment, hash, index, job]: Match<typeof RUN>, { signal }: Loan): Promise<void> => {
    const outcome = await runner.run({ module: hashes.indexOf(hash), job: toJob(job) }, signal);
    onRun?.();
    await worker.put(["outcome", index, outcome], { to: experiment, signal });
  };
  for (;;) {
    await worker.take(RUN, work, { from }).catch((error: unknown) => {
      if (!(error instanceof LeaseLostError || error instanceof SessionLostError)) throw error;
    });
  }
}
