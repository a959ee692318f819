import { ProtocolError } from "#base";
import { type FrameOf, parseJson } from "./frames.ts";
import { WINDOW } from "./outbox.ts";

const MOST_EARLY_BYTES = 8 * 1024 * 1024;

/** Turns numbered frames, in any order and any number of times, into each message once and in order. */
export class Inbox {
  /** Every frame up to this one has been delivered. */
  seq = 0;
  readonly #early = new Map<number, { readonly frame: FrameOf<"data">; readonly bytes: number }>();
  readonly #longest: number;
  #earlyBytes = 0;
  #parts = "";

  constructor(longest: number) {
    this.#longest = longest;
  }

  /** The messages that are next in order now. A frame too far ahead is dropped, and its sender repeats it. */
  add(frame: FrameOf<"data">, seq: number, bytes: number): readonly unknown[] {
    if (seq !== this.seq + 1) {
      const fits = seq > this.seq && seq <= this.seq + WINDOW && this.#earlyBytes < MOST_EARLY_BYTES;
      if (!fits || this.#early.has(seq)) return [];
      this.#early.set(seq, { frame, bytes });
      this.#earlyBytes += bytes;
      return [];
    }
    let messages = this.#open(frame);
    for (let next = this.#early.get(this.seq + 1); next !== undefined; next = this.#early.get(this.seq + 1)) {
      this.#early.delete(this.seq + 1);
      this.#earlyBytes -= next.bytes;
      messages = messages.concat(this.#open(next.frame));
    }
    return messages;
  }

  #open({ messages = [], part, more }: FrameOf<"data">): readonly unknown[] {
    this.seq++;
    if (part === undefined) return messages;
    const whole = this.#parts + part;
    if (whole.length > this.#longest) throw new ProtocolError(`a message is longer than ${this.#longest} bytes`);
    this.#parts = more ? whole : "";
    return more ? [] : [parseJson(whole, "message")];
  }
}
