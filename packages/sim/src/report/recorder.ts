import type { Component } from "scel";
import { scopeOf } from "#agents";
import type { Attributes, Point } from "#knowledge";
import type { Topology } from "#topology";
import { type Simulation, Simulator } from "../simulation.ts";

const MOST_FRAMES = 400;
const MOST_TRACKS = 2500;
/** Frames times tracks. A crowd gets fewer frames. */
const MOST_POINTS = 400_000;

export interface Track {
  readonly id: string;
  /** By frame. Undefined where the component was absent or had no position. */
  readonly points: (Point | undefined)[];
  /** By frame. */
  readonly attributes: (Attributes | undefined)[];
}

/** Notes where components are, at no more frames and tracks than a page can show. */
export class Recorder {
  readonly times: number[] = [];
  arena: Point | undefined;
  /** The links of a topology that is small enough to draw. */
  links: Topology["links"] = [];
  /** Components with a position that got no track. */
  readonly leftOut = new Set<Component>();
  readonly #tracks = new Map<Component, Track>();
  readonly #until: number;

  constructor(until: number) {
    this.#until = until;
  }

  record(sim: Simulation): void {
    const frames = Math.min(MOST_FRAMES, MOST_POINTS / this.#tracks.size);
    const due = sim.now >= (this.times.at(-1) ?? -Infinity) + this.#until / frames;
    if (!due && sim.now < this.#until) return;
    if (sim instanceof Simulator) this.arena = sim.arena;
    if (sim.topology !== undefined && sim.topology.nodes.length <= MOST_TRACKS) this.links = sim.topology.links;
    const frame = this.times.push(sim.now) - 1;
    for (const component of sim.components) {
      const { position } = scopeOf(component).member;
      if (position === undefined) continue;
      if (!this.#tracks.has(component) && this.#tracks.size < MOST_TRACKS) {
        this.#tracks.set(component, { id: component.id, points: [], attributes: [] });
      }
      const track = this.#tracks.get(component);
      if (track === undefined) this.leftOut.add(component);
      else [track.points[frame], track.attributes[frame]] = [position, component.attributes];
    }
  }

  get tracks(): Track[] {
    return [...this.#tracks.values()];
  }
}
