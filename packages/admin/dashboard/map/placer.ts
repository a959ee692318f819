import { boundsOf, type Place } from "#drawing";
import type { Dot, Dots } from "./dots.ts";

/** What the layout's worker is asked. Edges are pairs of indexes. */
export interface Graph {
  readonly version: number;
  readonly places: readonly (Place | undefined)[];
  readonly edges: readonly (readonly [number, number])[];
}

export interface Layout {
  readonly version: number;
  readonly places: readonly Place[];
}

const BETWEEN_LAYOUTS = 700;
const PARKED_IN_A_ROW = 16;

/** A dot that had no place appears at its first, and does not fly there. */
function aim(dot: Dot, goal: Place): void {
  if (dot.goal === undefined) Object.assign(dot, goal);
  dot.goal = goal;
}

/** Gives each dot its goal: its position, or a place in a graph where most have none. */
export class Placer {
  readonly #onLayout: () => void;
  #worker: Worker | undefined;
  #asked = { version: -1, at: -Infinity };

  constructor(onLayout: () => void) {
    this.#onLayout = onLayout;
  }

  /** `extent` is that of the world without its components. */
  place(dots: Dots, extent: () => readonly Place[]): void {
    if (dots.geographic) this.#byPosition([...dots.all.values()], extent);
    else if (dots.shape !== this.#asked.version && performance.now() > this.#asked.at + BETWEEN_LAYOUTS)
      this.#asGraph(dots);
  }

  /** Those without a position stand in rows below the others. */
  #byPosition(dots: readonly Dot[], extent: () => readonly Place[]): void {
    this.#asked = { version: -1, at: -Infinity };
    for (const dot of dots) if (dot.position !== undefined) aim(dot, dot.position);
    const parked = dots.filter(({ position }) => position === undefined);
    if (parked.length === 0) return;
    const bounds = boundsOf([...extent(), ...dots.flatMap(({ position }) => position ?? [])]);
    if (bounds === undefined) return;
    const inRow = Math.max(PARKED_IN_A_ROW, Math.ceil(3 * Math.sqrt(parked.length)));
    const gap = (Math.max(bounds.right - bounds.left, bounds.top - bounds.bottom) || 1) / inRow;
    for (const [i, dot] of parked.entries())
      aim(dot, { x: bounds.left + gap * (i % inRow), y: bounds.bottom - gap * (1 + Math.floor(i / inRow)) });
  }

  #asGraph({ all, edges, shape }: Dots): void {
    const dots = [...all.values()];
    const indexes = new Map(dots.map((dot, index) => [dot, index]));
    const graph: Graph = {
      version: shape,
      places: dots.map(({ goal }) => goal),
      edges: edges.map(([a, b]) => [indexes.get(a) ?? 0, indexes.get(b) ?? 0]),
    };
    this.#asked = { version: shape, at: performance.now() };
    this.#worker ??= new Worker("layout-worker.js", { type: "module" });
    this.#worker.onmessage = ({ data: { version, places } }: MessageEvent<Layout>) => {
      if (version !== this.#asked.version) return;
      for (const [i, dot] of dots.entries()) aim(dot, places[i] ?? dot);
      this.#onLayout();
    };
    this.#worker.postMessage(graph);
  }
}
