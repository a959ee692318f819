/**
 * The requests that wait, unsent, for a peer that is too far behind. They belong to actions that ask every runtime,
 * which must not fail because of one. An action that ends meanwhile withdraws its request, and has cost nothing.
 */
export class HeldRequests {
  /** The size of the tuples in them. */
  bytes = 0;
  /** By `op`, oldest first. */
  readonly #requests = new Map<number, { readonly send: () => void; readonly bytes: number }>();

  get size(): number {
    return this.#requests.size;
  }

  has(op: number): boolean {
    return this.#requests.size > 0 && this.#requests.has(op);
  }

  add(op: number, send: () => void, bytes: number): void {
    this.#requests.set(op, { send, bytes });
    this.bytes += bytes;
  }

  delete(op: number): void {
    this.bytes -= this.#requests.get(op)?.bytes ?? 0;
    this.#requests.delete(op);
  }

  sendWhile(hasRoom: () => boolean): void {
    for (const [op, { send }] of this.#requests) {
      if (!hasRoom()) return;
      this.delete(op);
      send();
    }
  }
}
