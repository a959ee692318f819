import type { Report } from "./messages.ts";

/** How many components each place has, and which places have been gained or lost since that was last asked. */
export class PlaceCounts {
  readonly #counts = new Map<string, number>();
  /** A place that has changed twice is as it was, and is not here. */
  readonly #changed = new Set<string>();

  get places(): string[] {
    return [...this.#counts.keys()];
  }

  get hasChanges(): boolean {
    return this.#changed.size > 0;
  }

  count(place: string, change: 1 | -1): void {
    const before = this.#counts.get(place) ?? 0;
    const after = before + change;
    if (after === 0) this.#counts.delete(place);
    else this.#counts.set(place, after);
    if ((before === 0 || after === 0) && !this.#changed.delete(place)) this.#changed.add(place);
  }

  takeChanges(): Pick<Report, "gained" | "lost"> {
    const changed = [...this.#changed];
    this.#changed.clear();
    return {
      gained: changed.filter((place) => this.#counts.has(place)),
      lost: changed.filter((place) => !this.#counts.has(place)),
    };
  }
}
