import { randomUUID } from "node:crypto";
import { actuator, type Runtime, where } from "scel";
import { LOOSE_LIMITS } from "#base";
import { snapshot } from "#knowledge";
import type { Schedule } from "../running/schedule.ts";
import type { Runner } from "../running/thread.ts";
import { borrow } from "./borrow.ts";
import { BEGUN, DECLINED, EXPERIMENT, OUTCOME, toOutcome, WORKER } from "./messages.ts";

interface Sharing {
  readonly runtime: Runtime;
  readonly name: string;
  readonly hash: string;
  readonly onWarning: (message: string) => void;
}

/** A dead worker's run returns behind those that wait, and holds up the prefix until it is made, so few may wait. */
const BACKLOG = 16;
/** The longest that the end waits for a worker that may be dead. */
const FAREWELL = 1000;

/** Offers a schedule's runs as tuples, which these runners borrow like any other worker. Returns the way to stop. */
export function share(schedule: Schedule, runners: readonly Runner[], sharing: Sharing): () => Promise<void> {
  const { runtime, name, hash, onWarning } = sharing;
  const id = `experiment ${randomUUID()}`;
  const unborrowed = new Map<number, () => void>();
  const queue = runtime.component({
    id,
    attributes: { role: EXPERIMENT, hash },
    tuples: [["about", id, name]],
    actuators: [
      actuator(BEGUN, ([, index]) => unborrowed.get(index)?.()),
      actuator(DECLINED, ([, names]) =>
        onWarning(`a worker cannot help, since its files, topology or version of scel differ; it has ${names}`),
      ),
    ],
  });

  const collect = async (): Promise<never> => {
    for (;;) {
      const [, index, outcome] = await queue.get(OUTCOME);
      schedule.finish(index, toOutcome(outcome));
    }
  };
  collect().catch(schedule.fail);

  for (let place = 0; place < BACKLOG; place++) {
    schedule.feed(async (index, job) => {
      const borrowed = new Promise<void>((resolve) => unborrowed.set(index, resolve));
      await queue.put(["run", id, hash, index, snapshot(job, "a run", LOOSE_LIMITS)]);
      await borrowed;
      unborrowed.delete(index);
    });
  }

  const worker = runtime.component({ id: `worker ${randomUUID()}` });
  for (const runner of runners) borrow(worker, where`id == ${id}`, [hash], runner).catch(schedule.fail);
  return async () => {
    const removed = worker.remove();
    // A loan outlives the component that lent it, so the workers have to be told. The result does not depend on that.
    await queue.put(["over", id], { to: where`role == ${WORKER}`, timeout: FAREWELL }).catch(() => {});
    await Promise.all([removed, queue.remove()]);
  };
}
