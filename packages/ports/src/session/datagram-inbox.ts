import { ProtocolError } from "#base";
import { type Datagram, parseJson } from "./frames.ts";

/** A datagram that so many later ones have overtaken can no longer be told from a repeat. */
const REMEMBERED = 1024;
/** What keeping a part costs beside its text, so that empty parts count too. */
const PART_COST = 64;

const NONE: readonly unknown[] = [];

/** Gives each datagram's messages at most once. Of the messages that come in parts, it gathers only the latest. */
export class DatagramInbox {
  readonly #mostBytes: number;
  /** At each place, the highest id that has come with that remainder. */
  readonly #seen = new Map<number, number>();
  readonly #parts = new Map<number, string>();
  /** The id of the first of `#parts`. */
  #first = 0;
  #bytes = 0;

  constructor(mostBytes: number) {
    this.#mostBytes = mostBytes;
  }

  add({ id, messages = NONE, part }: Datagram): readonly unknown[] {
    if (id <= (this.#seen.get(id % REMEMBERED) ?? 0)) return NONE;
    this.#seen.set(id % REMEMBERED, id);
    return part === undefined ? messages : this.#gather(id - part.index, part);
  }

  #gather(first: number, { index, count, text }: NonNullable<Datagram["part"]>): readonly unknown[] {
    if (first < this.#first) return NONE;
    if (first > this.#first) this.#beginAt(first);
    this.#parts.set(index, text);
    this.#bytes += PART_COST + text.length;
    if (this.#bytes > this.#mostBytes) this.#beginAt(first + 1);
    if (this.#parts.size !== count) return NONE;
    const whole = Array.from({ length: count }, (_, i) => this.#parts.get(i)).join("");
    this.#beginAt(first + 1);
    const messages = parseJson(whole, "datagram in parts");
    if (Array.isArray(messages)) return messages;
    throw new ProtocolError("a datagram in parts is not a list of messages");
  }

  #beginAt(first: number): void {
    this.#first = first;
    this.#parts.clear();
    this.#bytes = 0;
  }
}
