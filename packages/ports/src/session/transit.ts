import type { Datagram } from "./frames.ts";

/** What takes this much longer than the usual round trip is late. */
const LATE = 500;
const FIRST_ROUND_TRIP = 250;
/** The time of a frame is noted at most this often, and only so many notes are kept. */
const NOTE_EVERY = 5;
const MOST_NOTES = 1024;
/** A datagram may echo an earlier frame, so some notes outlast the news that the other side has heard a later one. */
const SPARE_NOTES = 64;
/** After a gap this long, a frame may have been read late, because this process was busy. */
const GAP = LATE / 2;

/**
 * Bounds how long a datagram was on its way, though the two clocks need not agree. A datagram echoes a frame that its
 * sender has heard, and says how long ago. What remains of the time since that frame left is a round trip.
 */
export class Transit {
  /** When some frames were sent, oldest first. Frame 0 is the stream's beginning. */
  readonly #notes: { readonly n: number; readonly time: number }[];
  #noteAt = -Infinity;
  #roundTrip = FIRST_ROUND_TRIP;
  /** The other side's latest frame and when it arrived, and the same for the one before the last gap. */
  #heard = 0;
  #heardAt: number;
  #beforeGap: { readonly n: number; readonly time: number } | undefined;

  constructor(now: number) {
    this.#notes = [{ n: 0, time: now }];
    this.#heardAt = now;
  }

  /** The longest that a datagram, or an acknowledgement, may take. */
  get patience(): number {
    return LATE + this.#roundTrip;
  }

  sent(n: number, now: number): void {
    if (now < this.#noteAt || this.#notes.length >= MOST_NOTES) return;
    this.#noteAt = now + NOTE_EVERY;
    this.#notes.push({ n, time: now });
  }

  /** The other side says that it has received the frame with this number. */
  heard(n: number): void {
    while ((this.#notes[SPARE_NOTES]?.n ?? Infinity) <= n) this.#notes.shift();
  }

  /** A frame of the other side has arrived, which is newer than all before it. */
  arrived(n: number, now: number): void {
    if (now > this.#heardAt + GAP) this.#beforeGap = { n: this.#heard, time: this.#heardAt };
    this.#heard = n;
    this.#heardAt = now;
  }

  /** Dates a datagram. A frame that was read late would make it seem old, so an earlier one is echoed too. */
  echoes(now: number): Datagram["echoes"] {
    const frames = [{ n: this.#heard, time: this.#heardAt }, ...(this.#beforeGap ? [this.#beforeGap] : [])];
    return frames.map(({ n, time }) => ({ n, ago: Math.floor(now - time) }));
  }

  /** The estimate rises by steps, so that one stall does not pass for a slow link. */
  measured(roundTrip: number): void {
    this.#roundTrip = Math.min(roundTrip, 2 * this.#roundTrip + NOTE_EVERY);
  }

  /** The most that a datagram's age can be. */
  ageOf({ echoes }: Datagram, now: number): number {
    const sentAt = (frame: number): number => this.#notes.findLast(({ n }) => n <= frame)?.time ?? -Infinity;
    return Math.max(0, Math.min(...echoes.map(({ n, ago }) => now - sentAt(n) - ago)));
  }
}
