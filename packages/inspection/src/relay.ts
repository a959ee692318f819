import { LimitError, schema as s } from "#base";
import { weigh } from "#knowledge";
import { defineCall, type Network, type Peer } from "#protocol";
import { isCredibleEvent } from "./credible.ts";
import { EventBatch } from "./event-batch.ts";
import { type EventSink, follow } from "./follow.ts";
import { EVENT, type EventFilter, FILTER, type PublicEvent } from "./shapes.ts";

/** This call stays open for as long as events are wanted. With `sample`, a report holds at most that many of a type. */
const FOLLOW = defineCall(
  "admin.follow",
  s.record({ feed: s.count, filter: FILTER, sample: s.optional(s.count) }),
  s.anything,
  true,
);
/** The followed runtime sends its events with this call. The first has none, and says that the runtime is listening. */
const REPORT = defineCall("admin.report", s.record({ feed: s.count, events: s.list(EVENT) }), s.anything);

const BETWEEN_REPORTS = 20;

/** Which of a runtime's events a reader wants, and until when. */
export interface EventRequest {
  readonly filter: EventFilter;
  /** Set by a reader that wants only so many events at a time. */
  readonly sample: number | undefined;
  readonly signal: AbortSignal;
}

type EventListener = (events: readonly PublicEvent[]) => void;

/** The feeds that an admin has open at one peer, by their numbers. */
interface Feeds {
  last: number;
  readonly listeners: Map<number, EventListener>;
}

const feedsByPeer = new WeakMap<Peer, Feeds>();

/** Has a runtime report its events to admins at its peers, and take the reports for an admin of its own. */
export function serveEvents(network: Network): void {
  network.calls.handle(REPORT, ({ feed, events }, caller) => {
    const peer = network.peers.get(caller.peer);
    if (peer !== undefined)
      feedsByPeer.get(peer)?.listeners.get(feed)?.(events.filter((event) => isCredibleEvent(peer, event)));
  });
  network.calls.handle(FOLLOW, ({ feed, filter, sample }, { peer, signal }) =>
    report(network, peer, feed, { filter, sample, signal }),
  );
}

/** Hears a peer's events. It ends only by rejecting: when the signal aborts, or the peer fails or cannot report. */
export async function hearPeer(
  { calls }: Network,
  peer: Peer,
  request: EventRequest,
  heard: EventListener,
): Promise<void> {
  const { filter, sample, signal } = request;
  const feeds = feedsByPeer.get(peer) ?? { last: 0, listeners: new Map<number, EventListener>() };
  const feed = ++feeds.last;
  feedsByPeer.set(peer, feeds);
  feeds.listeners.set(feed, heard);
  await calls.make(peer, FOLLOW, { feed, filter, sample }, signal).finally(() => feeds.listeners.delete(feed));
}

/** Sends one report at a time, so that nothing piles up between the two runtimes. */
async function report(network: Network, to: string, feed: number, request: EventRequest): Promise<void> {
  const { filter, sample = Infinity, signal } = request;
  const { core, calls, peers } = network;
  const { clock, limits } = core;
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
  const stop = follow(core, filter, sink);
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
