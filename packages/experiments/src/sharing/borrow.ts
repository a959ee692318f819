import { type Component, LeaseLostError, type Loan, type Predicate, SessionLostError, TimeoutError, where } from "scel";
import type { Match } from "#knowledge";
import type { Runner } from "../running/runner.ts";
import { RUN, toJob } from "./messages.ts";

/** A put to a name would wait for ever, and the worker may not have heard that the experiment is over. */
const DELIVERY_TIMEOUT = 60_000;

/** The errors that end one loan, and not the worker. */
const LOAN_ERRORS = [LeaseLostError, SessionLostError, TimeoutError];

/**
 * Borrows one run after another from the experiments that `from` selects, until the worker is removed. A run leaves its
 * experiment only once its outcome is there, so the worker may die at any point. `hashes` are those of the runner's
 * modules. A run is dropped once its experiment's id is in the worker's attribute `ignored`.
 */
export async function borrow(
  worker: Component,
  from: Predicate,
  hashes: readonly string[],
  runner: Runner,
  onRun?: () => void,
): Promise<never> {
  const work = async ([, experiment, hash, index, job]: Match<typeof RUN>, loan: Loan): Promise<void> => {
    const over = new AbortController();
    const { signal } = over;
    // Not AbortSignal.any, which keeps its signals for good on Node 20.
    loan.signal.addEventListener("abort", () => over.abort(loan.signal.reason));
    worker.until(where`${experiment} in ignored`, { signal }).then(
      () => over.abort(new LeaseLostError("the experiment is over")),
      () => {},
    );
    const delivery = { to: experiment, signal, timeout: DELIVERY_TIMEOUT };
    try {
      const [outcome] = await Promise.all([
        runner.run({ module: hashes.indexOf(hash), job: toJob(job) }, signal),
        worker.put(["begun", index], delivery),
      ]);
      onRun?.();
      await worker.put(["outcome", index, outcome], delivery);
    } finally {
      over.abort();
    }
  };
  for (;;) {
    await worker.take(RUN, work, { from }).catch((error: unknown) => {
      if (!LOAN_ERRORS.some((type) => error instanceof type)) throw error;
    });
  }
}
