import type { Packet } from "./outbox.ts";

/**
 * Calls the `acked` callbacks of acknowledged packets, in order. An acknowledgement may say that it counts only `after`
 * so many messages from its sender, since its frame can overtake those. The callbacks then wait for them.
 */
export class AckCallbacks {
  /** The bytes of the packets whose callbacks wait. */
  bytes = 0;
  #processed = 0;
  readonly #waiting: { readonly packet: Packet; readonly after: number }[] = [];

  acknowledged(packet: Packet, after: number): void {
    if (packet.acked === undefined) return;
    this.bytes += packet.bytes;
    this.#waiting.push({ packet, after });
    this.#call();
  }

  /** So many more messages from the other side have been processed. */
  processed(count: number): void {
    this.#processed += count;
    if (this.#waiting.length > 0) this.#call();
  }

  #call(): void {
    for (let next = this.#waiting[0]; next !== undefined && next.after <= this.#processed; next = this.#waiting[0]) {
      this.#waiting.shift();
      this.bytes -= next.packet.bytes;
      for (const acked of next.packet.acked ?? []) acked();
    }
  }
}
