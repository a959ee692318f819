import type { Component } from "scel";
import { scopeOf } from "#agents";
import { formatValue, type Point } from "#knowledge";
import { type Simulation, Simulator } from "../simulation.ts";

const MOST_FRAMES = 400;
const MOST_TRACKS = 1000;

export interface Track {
  readonly id: string;
  /** By frame. Undefined where the component was absent or had no position. */
  readonly points: (Point | undefined)[];
}

/** Notes where components are, at no more frames and tracks than a page can show. */
export class Recorder {
  readonly times: number[] = [];
  arena: Point | undefined;
  /** Components with a position that got no track. */
  readonly leftOut = new Set<Component>();
  readonly #tracks = new Map<Component, Track>();
  readonly #until: number;

  constructor(until: number) {
    this.#until = until;
  }

  record(sim: Simulation): void {
    const due = sim.now >= (this.times.at(-1) ?? -Infinity) + this.#until / MOST_FRAMES;
    if (!due && sim.now < this.#until) return;
    if (sim instanceof Simulator) this.arena = sim.arena;
    const frame = this.times.push(sim.now) - 1;
    for (const component of sim.components) {
      const { position } = scopeOf(component).member;
      if (position === undefined) continue;
      if (!this.#tracks.has(component) && this.#tracks.size < MOST_TRACKS) {
        this.#tracks.set(component, { id: component.id, points: [] });
      }
      const track = this.#tracks.get(component);
      if (track === undefined) this.leftOut.add(component);
      else track.points[frame] = position;
    }
  }

  /** The tracks, each with its component's last value of an attribute, as text. */
  tracks(colorBy: string | undefined): (Track & { readonly group: string | undefined })[] {
    return [...this.#tracks].map(([component, track]) => {
      const value = colorBy === undefined ? undefined : component.attribute(colorBy);
      return { ...track, group: value === undefined ? undefined : formatValue(value) };
    });
  }
}
