import { LimitError, schema as s } from "#base";
import { weigh } from "#knowledge";
import type { Peer } from "../network/asking/peer.ts";
import { defineCall } from "../network/calls.ts";
import type { Network } from "../network/network.ts";
import { EventBatch } from "./event-batch.ts";
import { type EventSink, follow } from "./follow.ts";
import { EVENT, type EventFilter, FILTER, type PublicEvent } from "./shapes.ts";

/** It stays open for as long as events are wanted. With `sample`, a report holds at most that many of a type. */
const FOLLOW = defineCall(
  "admin.follow",
  s.record({ feed: s.count, filter: FILTER, sample: s.optional(s.count) }),
  s.anything,
);
/** The way back. The first is empty, and says that the peer is listening. */
const REPORT = defineCall("admin.report", s.record({ feed: s.count, events: s.list(EVENT) }), s.anything);

const BETWEEN_REPORTS = 20;

export interface Following {
  readonly filter: EventFilter;
  /** Set by a reader that wants only so many events at a time. */
  readonly sample: number | undefined;
  readonly signal: AbortSignal;
}

/** Carries events between a runtime and the admin at a peer, one report at a time, so that nothing piles up between. */
export class Relay {
  readonly #network: Network;
  readonly #feeds = new Map<string, (events: readonly PublicEvent[]) => void>();
  #feed = 0;

  constructor(network: Network) {
    this.#network = network;
    network.calls.handle(REPORT, ({ feed, events }, { peer }) => this.#feeds.get(`${peer} ${feed}`)?.(events));
    network.calls.handle(FOLLOW, ({ feed, filter, sample }, { peer, signal }) =>
      this.#report(peer, feed, { filter, sample, signal }),
    );
  }

  /** Hears a peer's events. It ends only by rejecting: when the signal aborts, or the peer fails or cannot. */
  async hear(peer: Peer, following: Following, heard: (events: readonly PublicEvent[]) => void): Promise<void> {
    const { filter, sample, signal } = following;
    const feed = ++this.#feed;
    const key = `${peer.id} ${feed}`;
    this.#feeds.set(key, heard);
    await this.#network.calls
      .make(peer, FOLLOW, { feed, filter, sample }, signal)
      .finally(() => this.#feeds.delete(key));
  }

  async #report(to: string, feed: number, { filter, sample = Infinity, signal }: Following): Promise<void> {
    const { ensemble, calls, peers } = this.#network;
    const { clock, limits } = ensemble;
    const peer = peers.get(to);
    const batch = new EventBatch(sample);
    let weight = 0;
    let wake = (): void => {};
    const sink: EventSink = {
      wants: (type) => weight <= limits.unsentBytes && batch.wants(type),
      push(event) {
        batch.push(event);
        weight += weigh(event, limits.unsentBytes);
        wake();
      },
    };
    const stop = follow(ensemble, filter, sink);
    signal.addEventListener("abort", () => wake());
    try {
      while (peer !== undefined && !signal.aborted) {
        if (weight > limits.unsentBytes)
          throw new LimitError(`more than ${limits.unsentBytes} bytes of events were unsent (limits.unsentBytes)`);
        weight = 0;
        await calls.make(peer, REPORT, { feed, events: batch.take() }, signal);
        await new Promise<void>((resolve) => {
          wake = () => {
            wake = () => {};
            clock.at(clock.now() + BETWEEN_REPORTS, resolve);
          };
          if (weight > 0 || signal.aborted) wake();
        });
      }
    } finally {
      stop();
    }
  }
}
