/** The bounds of the silence after which a server is given up, which is otherwise a third of the session timeout. */
const LEAST_PATIENCE = 500;
const MOST_PATIENCE = 10_000;
/** Ticks are counted and not timed, so that a pause of this process is not blamed on the server. */
const TICKS_A_PATIENCE = 5;
/** A ping follows this many bytes, so that a slow connection shows its progress through a long queue. */
const BYTES_A_PING = 16 * 1024;
/** The ticks that each byte ahead of a ping is allowed, however fast the connection has been. */
const LEAST_PACE = TICKS_A_PATIENCE / (256 * 1024);
/** So many bytes from the server make up for a tick. Heartbeats alone are too few, and so do not hide a dead uplink. */
const BYTES_A_TICK = 4096;

/**
 * Tells a stalled connection from a slow one. Node cannot see bytes leave the kernel, so the only signs of progress are
 * the answers to pings, which wait behind frames in both directions. It serves one connection after another.
 */
export class Watchdog {
  /** Milliseconds between ticks. */
  readonly interval: number;
  readonly #mostTicks: number;
  /** For each unanswered ping, oldest first, the bytes between it and the ping before. */
  #pings: number[] = [];
  #sent = 0;
  #received = 0;
  #waited = 0;
  /** The ticks that a byte last took to reach the server. */
  #pace = 0;

  constructor(sessionTimeout: number) {
    this.interval = Math.min(Math.max(LEAST_PATIENCE, sessionTimeout / 3), MOST_PATIENCE) / TICKS_A_PATIENCE;
    this.#mostTicks = Math.max(TICKS_A_PATIENCE, sessionTimeout / this.interval);
  }

  /** A new connection has opened. */
  reset(): void {
    this.#pings = [];
    this.#sent = this.#received = this.#waited = 0;
  }

  /** True if a ping must follow these bytes. */
  sent(bytes: number): boolean {
    this.#sent += bytes;
    if (this.#sent < BYTES_A_PING) return false;
    this.#ping();
    return true;
  }

  received(bytes: number): void {
    this.#received += bytes;
  }

  answered(): void {
    // The first tick may have come at once.
    this.#measure(this.#pings.shift() ?? 0, Math.max(0, this.#waited - 1));
    this.#waited = 0;
  }

  /** Says what the connection must do now. */
  tick(): "wait" | "ping" | "give up" {
    this.#waited = Math.max(0, this.#waited + 1 - this.#received / BYTES_A_TICK);
    this.#received = 0;
    const [ahead] = this.#pings;
    if (ahead === undefined) {
      this.#ping();
      return "ping";
    }
    const extra = Math.floor(ahead * Math.max(LEAST_PACE, 2 * this.#pace));
    if (this.#waited < Math.min(TICKS_A_PATIENCE + extra, this.#mostTicks)) return "wait";
    // It may only have been slow, so the next connection gets longer, until that shows its own pace.
    this.#measure(ahead, this.#waited);
    return "give up";
  }

  #ping(): void {
    this.#pings.push(this.#sent);
    this.#sent = 0;
  }

  #measure(bytes: number, ticks: number): void {
    if (bytes >= BYTES_A_PING) this.#pace = ticks / bytes;
  }
}
