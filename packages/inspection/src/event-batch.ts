import type { EventSink } from "./follow.ts";
import type { PublicEvent } from "./shapes.ts";

/** Collects events until they are taken: so many of each type, so that frequent ones do not crowd out the rare. */
export class EventBatch implements EventSink {
  /** Whether it has passed over an event since it was last emptied. */
  sampled = false;
  readonly #most: number;
  readonly #counts = new Map<string, number>();
  readonly #events: PublicEvent[] = [];

  constructor(most: number) {
    this.#most = most;
  }

  wants(type: string): boolean {
    const wanted = (this.#counts.get(type) ?? 0) < this.#most;
    this.sampled ||= !wanted;
    return wanted;
  }

  push(event: PublicEvent): void {
    this.#counts.set(event.type, (this.#counts.get(event.type) ?? 0) + 1);
    this.#events.push(event);
  }

  take(): PublicEvent[] {
    this.sampled = false;
    this.#counts.clear();
    return this.#events.splice(0);
  }
}
