/** Frames and bytes that may be under way without an acknowledgement. */
export const WINDOW = 128;
const WINDOW_BYTES = 4 * 1024 * 1024;

interface Queued {
  json: string;
  bytes: number;
  readonly acked: (() => void) | undefined;
  /** Whether its beginning has gone out as a part. */
  begun: boolean;
}

/** The content of one numbered frame. */
export interface Packet {
  readonly seq: number;
  readonly fields: string;
  readonly bytes: number;
  readonly acked: readonly (() => void)[];
  readonly sentAt: number;
  resent: boolean;
}

/** Messages on their way out: it packs them into frames, splits those that are too long, and keeps all until acknowledged. */
export class Outbox {
  /** Sent and not acknowledged, oldest first. */
  readonly flying: Packet[] = [];
  /** Bytes queued or flying. */
  unsent = 0;
  #queue: Queued[] = [];
  #head = 0;
  #flyingBytes = 0;
  #seq = 0;

  add(json: string, acked: (() => void) | undefined): void {
    const bytes = Buffer.byteLength(json) + 1;
    this.#queue.push({ json, bytes, acked, begun: false });
    this.unsent += bytes;
  }

  /** The next packet of at most `room` bytes, unless nothing is queued or the window is full. */
  next(room: number, now: number): Packet | undefined {
    const first = this.#queue[this.#head];
    if (first === undefined || this.flying.length >= WINDOW || this.#flyingBytes >= WINDOW_BYTES) return undefined;
    const { fields, bytes, taken } = first.begun || first.bytes > room ? this.#part(first, room) : this.#batch(room);
    const acked: (() => void)[] = [];
    for (const each of taken) if (each.acked !== undefined) acked.push(each.acked);
    this.#head += taken.length;
    if (2 * this.#head >= this.#queue.length) [this.#queue, this.#head] = [this.#queue.slice(this.#head), 0];
    const packet = {
      seq: ++this.#seq,
      fields: `,"seq":${this.#seq},${fields}`,
      bytes,
      acked,
      sentAt: now,
      resent: false,
    };
    this.flying.push(packet);
    this.#flyingBytes += bytes;
    return packet;
  }

  /** Removes and returns the packets up to `seq`. */
  acknowledge(seq: number): Packet[] {
    const packets = this.flying.splice(0, Math.max(0, seq - (this.flying[0]?.seq ?? 0) + 1));
    for (const { bytes } of packets) {
      this.#flyingBytes -= bytes;
      this.unsent -= bytes;
    }
    return packets;
  }

  #batch(room: number): { fields: string; bytes: number; taken: Queued[] } {
    const taken: Queued[] = [];
    let bytes = 0;
    for (
      let next = this.#queue[this.#head];
      next && bytes + next.bytes <= room;
      next = this.#queue[this.#head + taken.length]
    ) {
      bytes += next.bytes;
      taken.push(next);
    }
    return { fields: `"messages":[${taken.map(({ json }) => json).join(",")}]`, bytes, taken };
  }

  #part(message: Queued, room: number): { fields: string; bytes: number; taken: Queued[] } {
    // Quoting JSON text again makes a character at most three bytes; only a surrogate cut off at either end takes more.
    const part = message.json.slice(0, Math.floor(room / 3) - 4);
    message.json = message.json.slice(part.length);
    message.begun = true;
    const more = message.json !== "";
    const bytes = more ? Math.min(message.bytes, Buffer.byteLength(part)) : message.bytes;
    message.bytes -= bytes;
    return { fields: `"part":${JSON.stringify(part)},"more":${more}`, bytes, taken: more ? [] : [message] };
  }
}
