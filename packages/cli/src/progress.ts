const REDRAW_EVERY = 80;
const WIDTH = 30;

function formatWait(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  if (seconds < 100) return `${seconds} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 100 ? `${minutes} min` : `${(minutes / 60).toFixed(1)} h`;
}

/** A bar on standard error, drawn only if that is a terminal. */
export class Progress {
  #drawnAt = -Infinity;
  /** Where the rate is measured from, so that starting up is no part of it. */
  #first: { readonly at: number; readonly share: number } | undefined;

  update(share: number, label: () => string): void {
    if (!process.stderr.isTTY || performance.now() - this.#drawnAt < REDRAW_EVERY) return;
    this.#drawnAt = performance.now();
    const filled = Math.round(share * WIDTH);
    const line = `${"█".repeat(filled)}${"░".repeat(WIDTH - filled)} ${String(Math.floor(share * 100)).padStart(3)}%  ${label()}`;
    process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  }

  /** The time that the rest will take at the rate so far, once there is one. */
  timeLeft(share: number): string | undefined {
    if (share > 0) this.#first ??= { at: performance.now(), share };
    if (this.#first === undefined || share <= this.#first.share) return undefined;
    return `${formatWait(((performance.now() - this.#first.at) * (1 - share)) / (share - this.#first.share))} left`;
  }

  clear(): void {
    if (this.#drawnAt > -Infinity) process.stderr.write("\r\x1b[K");
  }
}
