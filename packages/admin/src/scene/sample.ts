import { EventBatch, type EventFilter } from "#inspection";
import { type Audience, followWorld } from "../ensemble/events.ts";
import type { World } from "../ensemble/world.ts";

/** A batch that follows the whole ensemble, under a filter that may change. */
export class EventSample extends EventBatch implements Audience {
  readonly #world: World;
  readonly #size: number;
  #filter: string | undefined;
  #controller: AbortController | undefined;

  constructor(world: World, size: number) {
    super(size);
    this.#world = world;
    this.#size = size;
  }

  /** A sample may have gaps, so it only has to start again. */
  overrun(): void {
    this.#filter = undefined;
  }

  /** Follows this filter from now on. */
  aim(filter: EventFilter): void {
    if (JSON.stringify(filter) === this.#filter) return;
    this.stop();
    this.#filter = JSON.stringify(filter);
    this.#controller = new AbortController();
    void followWorld(this.#world, { filter, sample: this.#size, signal: this.#controller.signal }, this);
  }

  stop(): void {
    this.#controller?.abort();
    this.take();
  }
}
