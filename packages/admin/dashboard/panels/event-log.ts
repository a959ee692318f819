import type { Frame, View } from "../../src/scene/messages.ts";
import { describeEvent, formatMoment } from "../../src/words/event-text.ts";
import { COMMON_TYPES } from "../../src/words/event-types.ts";
import { make, part } from "../dom.ts";
import { clip, code, DIGITS } from "../text.ts";

interface Entry {
  readonly time: number;
  readonly type: string;
  readonly words: string;
}

const MOST_KEPT = 2000;
const MOST_SHOWN = 100;
const LONGEST_ENTRY = 300;

function row({ time, type, words }: Entry): HTMLElement {
  const element = make("li", "", make("time", "", formatMoment(time)), make("b", "", type), code(words));
  element.dataset.type = type;
  return element;
}

/** The latest events, newest first: of the predicate's ensemble, of the chosen types, and with the words searched for. */
export class EventLog {
  readonly #list = part("events", HTMLElement);
  readonly #search = part("search", HTMLInputElement);
  readonly #offered = new Set<string>();
  readonly #chosen = new Set<string>();
  readonly #onChange: () => void;
  #entries: Entry[] = [];
  #where: string | undefined;
  #sampledAt = -Infinity;
  /** Whether the rows lag behind, because somebody is reading them. */
  #held = false;

  constructor(onChange: () => void) {
    this.#onChange = onChange;
    for (const type of COMMON_TYPES) this.#offer(type);
    this.#search.addEventListener("input", () => this.#redraw());
  }

  get view(): Pick<View, "types"> {
    return { types: this.#chosen.size === 0 ? undefined : [...this.#chosen] };
  }

  apply({ events, sampled, where, stage }: Frame): void {
    const afresh = stage !== undefined || where !== this.#where;
    const fresh = events
      .map((event) => ({
        time: event.time,
        type: event.type,
        words: clip(describeEvent(event, DIGITS), LONGEST_ENTRY),
      }))
      .reverse();
    for (const { type } of fresh) this.#offer(type);
    this.#entries = [...fresh, ...(afresh ? [] : this.#entries)].slice(0, MOST_KEPT);
    this.#where = where;
    if (sampled) this.#sampledAt = performance.now();
    part("sampled", HTMLElement).hidden = performance.now() - this.#sampledAt > 2000;
    if (!afresh && (this.#list.matches(":hover") || this.#list.scrollTop > 0)) this.#held = true;
    else if (afresh || this.#held) this.#redraw();
    else {
      this.#list.prepend(...this.#rows(fresh));
      while (this.#list.childElementCount > MOST_SHOWN) this.#list.lastElementChild?.remove();
    }
  }

  #rows(entries: readonly Entry[]): HTMLElement[] {
    const sought = this.#search.value.toLowerCase();
    return entries
      .filter(
        ({ type, words }) =>
          (this.#chosen.size === 0 || this.#chosen.has(type)) && words.toLowerCase().includes(sought),
      )
      .slice(0, MOST_SHOWN)
      .map(row);
  }

  #redraw(): void {
    this.#held = false;
    this.#list.replaceChildren(...this.#rows(this.#entries));
  }

  /** A type that this page has not heard of gets its button when it first comes. */
  #offer(type: string): void {
    if (this.#offered.has(type)) return;
    this.#offered.add(type);
    const button = make("button", "", type);
    button.ariaPressed = "false";
    button.addEventListener("click", () => {
      if (!this.#chosen.delete(type)) this.#chosen.add(type);
      button.ariaPressed = String(this.#chosen.has(type));
      this.#redraw();
      this.#onChange();
    });
    part("types", HTMLElement).append(button);
  }
}
