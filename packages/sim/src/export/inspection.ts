import { scopeOf } from "#agents";
import { encodeEvent } from "#inspection";
import type { Simulation } from "../simulation.ts";
import { TableFile } from "./table-file.ts";
import { TextFile } from "./text-file.ts";

export interface InspectionOptions {
  /** A file for every event, as JSON Lines. */
  readonly trace?: string | undefined;
  /** A CSV file with a row for each component at each sample: its attributes and its position. */
  readonly attributes?: string | undefined;
}

const TRACE_VERSION = 1;
const AXES = ["position.x", "position.y", "position.z"];

/** Writes down what happens in a simulation, without changing it. Start it before the set-up, to miss nothing. */
export class Inspection {
  readonly #sim: Simulation;
  readonly #attributes: TableFile | undefined;
  readonly #stopTracing: (() => void) | undefined;

  constructor(sim: Simulation, { trace, attributes }: InspectionOptions) {
    this.#sim = sim;
    if (attributes !== undefined)
      this.#attributes = new TableFile("attributes", attributes, { sample: { time: null }, attribute: { id: null } });
    if (trace !== undefined) this.#stopTracing = traceTo(new TextFile("trace", trace), sim);
    // A stray rejection ends the process, and the last events before it are the ones that matter.
    if ((trace ?? attributes) !== undefined) process.once("exit", this.close);
  }

  sample(): void {
    if (this.#attributes === undefined) return;
    for (const component of this.#sim.components) {
      const { position = [] } = scopeOf(component).member;
      this.#attributes.add({
        sample: { time: this.#sim.now },
        attribute: component.attributes,
        body: Object.fromEntries(position.map((coordinate, axis) => [AXES[axis], coordinate])),
      });
    }
  }

  readonly close = (): void => {
    process.off("exit", this.close);
    try {
      this.#stopTracing?.();
    } finally {
      this.#attributes?.close();
    }
  };
}

function traceTo(file: TextFile, sim: Simulation): () => void {
  const write = (line: object): void => file.write(`${JSON.stringify(line)}\n`);
  write({ type: "trace", time: sim.now, version: TRACE_VERSION, seed: sim.seed });
  const subscription = sim.events.subscribe((event) => write(encodeEvent(event)));
  return () => {
    subscription.unsubscribe();
    file.close();
  };
}
