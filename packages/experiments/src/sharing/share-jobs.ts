import { randomUUID } from "node:crypto";
import { actuator, type Runtime, where } from "scel";
import { LOOSE_LIMITS } from "#base";
import { snapshot } from "#knowledge";
import type { JobDispatcher } from "../running/job-dispatcher.ts";
import type { Runner } from "../running/runner.ts";
import { borrow } from "./borrow.ts";
import { BEGUN, DECLINED, EXPERIMENT, OUTCOME, toOutcome, WORKER } from "./messages.ts";

interface Sharing {
  readonly runtime: Runtime;
  readonly name: string;
  readonly hash: string;
  readonly onWarning: (message: string) => void;
}

/**
 * How many runs are on offer at a time. A dead worker's run returns behind them, and no later outcome counts until it
 * is made, so they are few.
 */
const BACKLOG = 16;
/** How long an experiment tries to tell its workers that it is over. Some of them may be dead. */
const OVER_TIMEOUT = 1000;

/** Offers a dispatcher's jobs as tuples, which the runners borrow like any other worker. Returns the way to stop. */
export function shareJobs(
  dispatcher: JobDispatcher,
  runners: readonly Runner[],
  sharing: Sharing,
): () => Promise<void> {
  const { runtime, name, hash, onWarning } = sharing;
  const id = `experiment ${randomUUID()}`;
  const unborrowed = new Map<number, () => void>();
  // Both come before any work, since a credential may refuse either.
  const worker = runtime.component({ id: `worker ${randomUUID()}` });
  const queue = runtime.component({
    id,
    attributes: { role: EXPERIMENT, hash },
    tuples: [["about", id, name]],
    actuators: [
      actuator(BEGUN, ([, index]) => unborrowed.get(index)?.()),
      actuator(DECLINED, ([, names]) =>
        onWarning(`a worker cannot help, since its files, topology, map or version of scel differ; it has ${names}`),
      ),
    ],
  });

  const collect = async (): Promise<never> => {
    for (;;) {
      const [, index, outcome] = await queue.get(OUTCOME);
      dispatcher.finish(index, toOutcome(outcome));
    }
  };
  collect().catch(dispatcher.fail);

  for (let place = 0; place < BACKLOG; place++) {
    dispatcher.feed(async (index, job) => {
      const borrowed = new Promise<void>((resolve) => unborrowed.set(index, resolve));
      await queue.put(["run", id, hash, index, snapshot(job, "a run", LOOSE_LIMITS)]);
      await borrowed;
      unborrowed.delete(index);
    });
  }

  for (const runner of runners) borrow(worker, where`id == ${id}`, [hash], runner).catch(dispatcher.fail);
  return async () => {
    const removed = worker.remove();
    // A loan outlives the component that lent it, so the workers have to be told. The result does not depend on that.
    await queue.put(["over", id], { to: where`role == ${WORKER}`, timeout: OVER_TIMEOUT }).catch(() => {});
    await Promise.all([removed, queue.remove()]);
  };
}
