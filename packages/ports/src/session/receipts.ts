/** The time of a frame is noted only this many times in a timeout, which bounds the notes. */
const NOTES_A_TIMEOUT = 100;

/**
 * Works out when the other side was last sure to have heard this one. Hearing from it does not tell, since a link may
 * fail in one direction only.
 */
export class Receipts {
  /** The other side has received a frame that was sent at this time or later. */
  latest = -Infinity;
  readonly #timeout: number;
  /** When some frames were sent, oldest first. */
  readonly #notes: { readonly n: number; readonly time: number }[] = [];
  #noteAt = -Infinity;

  /** `timeout` is the other side's. A frame that is older than that proves nothing useful. */
  constructor(timeout: number) {
    this.#timeout = timeout;
  }

  sent(n: number, now: number): void {
    if (now < this.#noteAt) return;
    this.#noteAt = now + this.#timeout / NOTES_A_TIMEOUT;
    if (this.#notes.push({ n, time: now }) > NOTES_A_TIMEOUT) this.#notes.shift();
  }

  /** The other side says that it has received the frame with this number. */
  heard(n: number): void {
    for (let note = this.#notes[0]; note !== undefined && note.n <= n; note = this.#notes[0]) {
      this.#notes.shift();
      this.received(note.time);
    }
  }

  received(sentAt: number): void {
    this.latest = Math.max(this.latest, sentAt);
  }
}
