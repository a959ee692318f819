/** What became of the best-effort messages so far: broadcasts, and those of fields. */
export interface Traffic {
  /** Messages, each counted once however many are in reach: the calls of `broadcast`, and the rounds of fields. */
  readonly sent: number;
  /** Copies that a receiver got. */
  readonly delivered: number;
  /** Copies that were lost on their way to a receiver, and once each the messages that never left their sender. */
  readonly dropped: number;
  /** The sizes of the messages that left their senders, each counted once. */
  readonly bytes: number;
}

/** The running counts behind `Traffic`. */
export class TrafficCounter implements Traffic {
  sent = 0;
  delivered = 0;
  dropped = 0;
  bytes = 0;

  snapshot(): Traffic {
    const { sent, delivered, dropped, bytes } = this;
    return Object.freeze({ sent, delivered, dropped, bytes });
  }
}
