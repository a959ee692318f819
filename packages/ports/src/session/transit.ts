/** What takes this much longer than the usual round trip is late. */
const LATE = 500;
const FIRST_ROUND_TRIP = 250;
const LEAST_STEP = 5;
/** A frame tells the time at most this often. */
const STAMP_EVERY = 50;
/**
 * The quickest frame of the last few windows counts. So one that a stall has held up misleads nobody, and a clock that
 * drifts or was suspended is followed soon.
 */
const WINDOW = 1000;
const WINDOWS = 3;

/**
 * Bounds how long something was on its way, though the two clocks need not agree. Frames tell their sender's time, from
 * which the other side knows the least that this clock can show now. It dates what it sends with that.
 */
export class Transit {
  /** For each window, newest first: the other side's clock is at least this far ahead. */
  readonly #leads: number[] = [];
  #windowEnd = -Infinity;
  #stampAt = -Infinity;
  #roundTrip = FIRST_ROUND_TRIP;

  get roundTrip(): number {
    return this.#roundTrip;
  }

  /** The longest that a datagram, or an acknowledgement, may take. */
  get patience(): number {
    return LATE + this.#roundTrip;
  }

  /** The field by which a frame tells the time, if one is due. */
  stamp(now: number): string {
    if (now < this.#stampAt) return "";
    this.#stampAt = now + STAMP_EVERY;
    return `,"time":${now}`;
  }

  /** A frame has arrived that left at `time` on the other side's clock. */
  arrived(time: number, now: number): void {
    const leads = this.#leads;
    if (now >= this.#windowEnd) {
      this.#windowEnd = now + WINDOW;
      if (leads.unshift(-Infinity) > WINDOWS) leads.pop();
    }
    leads[0] = Math.max(leads[0] ?? -Infinity, time - now);
  }

  /** The least that the other side's clock can show now. Undefined if that side tells no time. */
  peerTime(now: number): number | undefined {
    return this.#leads.length === 0 ? undefined : now + Math.max(...this.#leads);
  }

  /** The estimate rises by steps, so that one stall does not pass for a slow link. */
  measured(roundTrip: number): void {
    this.#roundTrip = Math.min(roundTrip, 2 * this.#roundTrip + LEAST_STEP);
  }
}
