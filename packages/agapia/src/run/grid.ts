import type { Cell } from "../scenario.ts";
import { type Axis, byAxis } from "../syntax/axis.ts";
import { type Job, variablesOf } from "./engine.ts";
import { Lane } from "./feed.ts";

interface Entry {
  readonly job: Job;
  /** Noted at once, since a datum moves to a new lane when it crosses a `$`. */
  readonly row: Lane;
  readonly column: Lane;
}

/** The cells of a run, and their places. */
export class Grid {
  /** The lane after the last row, and the one after the last column. */
  readonly ends = byAxis(() => new Lane());
  readonly #keep: number;
  readonly #entries: Entry[] = [];

  constructor(keep: number) {
    this.#keep = keep;
  }

  add(job: Job): void {
    if (this.#entries.length >= this.#keep) return;
    this.#entries.push({ job, row: job.input.temporal.lane, column: job.input.spatial.lane });
  }

  cells(): Cell[] {
    this.#number("temporal", ({ row }) => row);
    this.#number("spatial", ({ column }) => column);
    return this.#entries.map(({ job: { routine, process, input, output }, row, column }) => ({
      module: routine.name,
      row: row.number,
      column: column.number,
      process,
      transaction: output.temporal.owner ?? 0,
      west: variablesOf(input.temporal),
      north: variablesOf(input.spatial),
      east: variablesOf(output.temporal),
      south: variablesOf(output.spatial),
    }));
  }

  /** Numbers the lanes that have a cell. */
  #number(axis: Axis, laneOf: (entry: Entry) => Lane): void {
    for (const entry of this.#entries) laneOf(entry).number = 0;
    const used: Lane[] = [];
    for (let lane = this.ends[axis].previous; lane !== undefined; lane = lane.previous)
      if (lane.number === 0) used.push(lane);
    for (const [number, lane] of used.reverse().entries()) lane.number = number;
  }
}
