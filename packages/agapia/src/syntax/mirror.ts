/** Offsets in a text, from `start` up to `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

const OPPOSITES = new Map(Object.entries({ "%": "#", "#": "%", s: "t", t: "s" }));

/**
 * The places where a text differs from its space-time dual, as the parser finds them. Changing only these keeps the
 * comments and the layout, and makes the dual of the dual the very same text.
 */
export class Mirror {
  readonly #flips: number[] = [];
  readonly #swaps: (readonly [Span, Span])[] = [];

  /** Notes a `%` or `#`, or the `s` or `t` in a word. */
  flip(offset: number): void {
    this.#flips.push(offset);
  }

  /** Notes a temporal interface and the spatial one that follows it. */
  swap(first: Span, second: Span): void {
    this.#swaps.push([first, second]);
  }

  reflect(text: string): string {
    const chars = text.split("");
    for (const offset of this.#flips) chars[offset] = OPPOSITES.get(text.charAt(offset)) ?? "";
    const flipped = chars.join("");
    let dual = "";
    let done = 0;
    for (const [first, second] of this.#swaps) {
      dual += flipped.slice(done, first.start) + flipped.slice(second.start, second.end);
      dual += flipped.slice(first.end, second.start) + flipped.slice(first.start, first.end);
      done = second.end;
    }
    return dual + flipped.slice(done);
  }
}
