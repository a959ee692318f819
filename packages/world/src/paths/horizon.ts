/** Orders directions as their angles do, from 0 up to 4, and is cheaper to work out. */
export function bearingOf(x: number, y: number): number {
  const share = x / (Math.abs(x) + Math.abs(y));
  return y >= 0 ? 1 - share : 3 + share;
}

/** The directions in which the view from a point is still open. A span runs anticlockwise between two bearings. */
export class Horizon {
  /** Starts and ends in turn, ascending. */
  #open: number[] = [0, 4];

  get closed(): boolean {
    return this.#open.length === 0;
  }

  close(from: number, to: number): void {
    if (from > to) {
      this.close(from, 4);
      this.close(0, to);
    } else if (from < to && this.isOpen(from, to)) {
      const open = this.#open;
      const rest: number[] = [];
      for (let i = 0; i < open.length; i += 2) {
        const [start, end] = [open[i] as number, open[i + 1] as number];
        if (start < from) rest.push(start, Math.min(end, from));
        if (end > to) rest.push(Math.max(start, to), end);
      }
      this.#open = rest;
    }
  }

  /** Whether any part of a span is open. */
  isOpen(from: number, to: number): boolean {
    if (from > to) return this.isOpen(from, 4) || this.isOpen(0, to);
    const open = this.#open;
    for (let i = 0; i < open.length && (open[i] as number) <= to; i += 2)
      if ((open[i + 1] as number) >= from) return true;
    return false;
  }
}
