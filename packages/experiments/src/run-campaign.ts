import { setMaxListeners } from "node:events";
import { setImmediate } from "node:timers/promises";
import { messageOf } from "#base";
import { ScenarioError } from "#sim";
import type { LoadedScenario } from "./running/loaded-scenario.ts";
import { Thread } from "./running/thread.ts";
import type { Campaign } from "./searching/campaign.ts";
import { runSlice, type Slice, type SliceResult } from "./searching/slice.ts";

/** Most verifications are over sooner than threads would have started. */
const MILLISECONDS_ALONE = 300;

/** Does a campaign's slices until it has no more: at first in this thread, and then in `workers` others. */
export async function runCampaign(
  { scenario, module }: LoadedScenario,
  campaign: Campaign,
  { workers, signal, onSlice }: { workers: number; signal: AbortSignal | undefined; onSlice(): void },
): Promise<void> {
  const over = new AbortController();
  const stop = (): void => over.abort();
  const idle: (() => void)[] = [];
  const errors: unknown[] = [];
  let [busy, started] = [0, 0];

  const work = async (run: (slice: Slice) => Promise<SliceResult>, goesOn: () => boolean): Promise<void> => {
    while (!over.signal.aborted && goesOn()) {
      const assignment = campaign.next();
      if (assignment === undefined && busy === 0) stop();
      else if (assignment === undefined) await new Promise<void>((resolve) => idle.push(resolve));
      else {
        busy++;
        assignment.done(await run(assignment.slice).finally(() => busy--));
        onSlice();
        if (campaign.finding !== undefined) stop();
        for (const resume of idle.splice(0)) resume();
      }
    }
  };
  const fail = (error: unknown): void => {
    if (!over.signal.aborted) errors.push(error);
    stop();
  };
  const inThread = async (thread: Thread): Promise<void> => {
    await thread.start();
    started++;
    const run = async (slice: Slice): Promise<SliceResult> => {
      const answer = await thread
        .ask<SliceResult | { error: string }>({ module: 0, slice }, over.signal)
        .catch((cause: unknown) => {
          throw new ScenarioError(`a schedule ended its thread: ${messageOf(cause)}`, { cause });
        });
      if ("error" in answer) throw new ScenarioError(answer.error);
      return answer;
    };
    await work(run, () => true);
  };

  setMaxListeners(0, over.signal);
  over.signal.addEventListener("abort", () => {
    for (const resume of idle.splice(0)) resume();
  });
  signal?.addEventListener("abort", stop);
  if (signal?.aborted) stop();
  const threads: Thread[] = [];
  const alone = performance.now() + MILLISECONDS_ALONE;
  const here = async (slice: Slice): Promise<SliceResult> => {
    if (module !== undefined && workers > 1 && threads.length === 0 && performance.now() > alone) {
      threads.push(...Array.from({ length: workers }, () => new Thread({ modules: [module], overrides: {} })));
      for (const thread of threads) inThread(thread).catch(fail);
    }
    const result = await runSlice(scenario, slice, over.signal);
    // Short runs never yield by themselves, and timers and signals would starve.
    await setImmediate();
    return result;
  };
  // This thread leaves the work to the others once they have started, since it could not hand any out during a slice.
  await work(here, () => started === 0).catch(fail);
  if (!over.signal.aborted) await new Promise((resolve) => over.signal.addEventListener("abort", resolve));
  signal?.removeEventListener("abort", stop);
  await Promise.all(threads.map((thread) => thread.close()));
  if (errors.length > 0) throw errors[0];
}
