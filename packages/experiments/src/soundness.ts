import { addIfRoom, type NamedRun } from "./named-runs.ts";
import type { Outcome } from "./running/job.ts";

/** A run that one of the scenario's invariants ended. */
export interface BrokenRun extends NamedRun {
  readonly invariant: string;
  readonly time: number;
}

/** What a check and a sweep both report of their runs, besides their measures. */
export interface Soundness<Run extends BrokenRun = BrokenRun> {
  /** How many runs broke one of the scenario's invariants, and the first 1,000 of them. */
  readonly broke: number;
  readonly broken: readonly Run[];
  /** What the runs have not tested although it may seem so, each with the flag that would. */
  readonly warnings: readonly string[];
}

/** Gathers the broken invariants of an experiment's runs, and what those runs have left untested. */
export class SoundnessTally<Extra extends object = object> {
  #broke = 0;
  readonly #broken: (BrokenRun & Extra)[] = [];
  #ties = false;
  /** For each option of the weather that some run has set, whether it has acted on anything in any. */
  readonly #weather = new Map<string, boolean>();

  get summary(): Soundness<BrokenRun & Extra> {
    const idle = [...this.#weather].flatMap(([name, acted]) => (acted ? [] : [name]));
    const names = new Intl.ListFormat("en-GB").format(idle);
    const ties =
      "Agents or timers that were ready at one instant always went in the same order, so no race between them could show. --shuffle draws that order from the seed.";
    const weather = `The world's ${names} touched nothing, since no message passed between runtimes. --spread gives each component a runtime of its own.`;
    return {
      broke: this.#broke,
      broken: this.#broken,
      warnings: [...(this.#ties ? [ties] : []), ...(idle.length > 0 ? [weather] : [])],
    };
  }

  add(run: NamedRun & Extra, outcome: Outcome): void {
    if (outcome.kind !== "ended") return;
    const { broken, ties = false, weather = {} } = outcome;
    this.#ties ||= ties;
    for (const [name, acted] of Object.entries(weather))
      this.#weather.set(name, acted || this.#weather.get(name) === true);
    if (broken === undefined) return;
    this.#broke++;
    addIfRoom(this.#broken, { ...run, ...broken });
  }
}
