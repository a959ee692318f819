import { warn } from "#base";

/** In thousandths of a byte, so that whole rates and whole milliseconds add up without rounding. */
interface Bucket {
  credit: number;
  filledAt: number;
}

/** A token bucket for each sender. It holds one second's bytes, and begins full. */
export class Budgets {
  readonly #bytesPerSecond: number;
  readonly #buckets = new WeakMap<object, Bucket>();

  constructor(bytesPerSecond: number) {
    this.#bytesPerSecond = bytesPerSecond;
  }

  /** Takes the bytes from the sender's bucket. False, taking nothing, if it has fewer. */
  spend(sender: object, bytes: number, now: number): boolean {
    const rate = this.#bytesPerSecond;
    if (bytes > rate) {
      warn(
        `a message is larger than the ${rate} bytes of radio.bytesPerSecond, so it can never be sent; ` +
          "send less in one message, or raise that option",
      );
      return false;
    }
    const full = 1000 * rate;
    let bucket = this.#buckets.get(sender);
    if (bucket === undefined) {
      bucket = { credit: full, filledAt: now };
      this.#buckets.set(sender, bucket);
    }
    bucket.credit = Math.min(full, bucket.credit + rate * (now - bucket.filledAt));
    bucket.filledAt = now;
    if (bucket.credit < 1000 * bytes) return false;
    bucket.credit -= 1000 * bytes;
    return true;
  }
}
