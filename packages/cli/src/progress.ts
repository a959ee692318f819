const REDRAW_EVERY = 80;
const WIDTH = 30;

/** A bar on standard error, drawn only if that is a terminal. */
export class Progress {
  #drawnAt = -Infinity;

  update(share: number, label: () => string): void {
    if (!process.stderr.isTTY || performance.now() - this.#drawnAt < REDRAW_EVERY) return;
    this.#drawnAt = performance.now();
    const filled = Math.round(share * WIDTH);
    const line = `${"█".repeat(filled)}${"░".repeat(WIDTH - filled)} ${String(Math.floor(share * 100)).padStart(3)}%  ${label()}`;
    process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  }

  clear(): void {
    if (this.#drawnAt > -Infinity) process.stderr.write("\r\x1b[K");
  }
}
