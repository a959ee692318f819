import { quote } from "#base";
import type { SavedSchedule } from "./saved-schedule.ts";
import { ScenarioError } from "./scenario.ts";
import type { Chooser, FrameOdds } from "./schedule/director.ts";
import { type Fault, findMove, labelOf, type Move, oldestOf, type Task } from "./schedule/task.ts";
import { formatTime } from "./summary.ts";

const MOST_NAMED = 5;
const ADVICE = "the scenario or its options have changed since it was saved, or the run depends on more than its seed";

/** Makes the moves of a saved schedule, and objects as soon as one cannot be made. After the last, the oldest goes first. */
export class Replay implements Chooser {
  /** How many of its moves are faults. */
  readonly faults: number;
  readonly #moves: readonly { readonly time: number; readonly label: string }[];
  readonly #delays: ReadonlyMap<string, readonly number[]>;
  #made = 0;

  constructor({ steps, delays }: Pick<SavedSchedule, "steps" | "delays">) {
    this.#moves = steps.flatMap(({ time, order }) => order.map((label) => ({ time, label })));
    this.faults = this.#moves.filter(({ label }) => /^(long )?(crash|partition) of /.test(label)).length;
    this.#delays = new Map(Object.entries(delays));
  }

  choose(ready: readonly Task[], faults: readonly Fault[], now: number): Move | undefined {
    const next = this.#moves[this.#made];
    if (next === undefined) return oldestOf(ready);
    if (ready.length === 0 && next.time > now) return undefined;
    const move = next.time === now ? findMove(next.label, ready, faults) : undefined;
    if (move === undefined) {
      const labels = ready.slice(0, MOST_NAMED).map((task) => quote(labelOf(task, ready)));
      const more = ready.length > MOST_NAMED ? ` and ${ready.length - MOST_NAMED} more` : "";
      throw this.#misfit(
        `at ${formatTime(now)} ${ready.length === 0 ? "nothing is ready" : `what is ready is ${labels.join(", ")}${more}`}`,
      );
    }
    this.#made++;
    return move;
  }

  delaysOf(frame: string, { least }: FrameOdds): readonly number[] {
    return this.#delays.get(frame) ?? [least];
  }

  /** Objects if a run that has reached this time has left out a move. */
  checkReached(time: number): void {
    const next = this.#moves[this.#made];
    if (next !== undefined && next.time <= time) throw this.#misfit("that never became ready");
  }

  #misfit(but: string): ScenarioError {
    const { time = 0, label = "" } = this.#moves[this.#made] ?? {};
    return new ScenarioError(
      `the schedule does not fit this run: its step ${this.#made + 1} is ${quote(label)} at ${formatTime(time)}, but ${but}; ${ADVICE}`,
    );
  }
}
