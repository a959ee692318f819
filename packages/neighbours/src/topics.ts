import type { RuntimeCore } from "#agents";
import type { Network, Peer, StreamCaller } from "#protocol";
import { type News, SUBSCRIBE } from "./news.ts";

/** A peer whose call for the news of one topic is open. */
export type SubscribedPeer = StreamCaller<News>;

/** What a runtime's network needs of a neighbourhood. */
export interface Topic {
  /** Asks a peer for the news of its seats, for as long as the session lasts. */
  subscribeAt(network: Network, peer: Peer): void;
  /** Tells a peer that has just subscribed of every seat here. */
  introduce(subscriber: SubscribedPeer): void;
}

/** The topics of one runtime. Both maps are keyed by a topic's JSON text. */
export interface Topics {
  /** Those that have a seat here. */
  readonly joined: Map<string, Topic>;
  /** The subscribers of each topic, by their runtimes' ids. A topic may have some before it has a seat here. */
  readonly subscribers: Map<string, Map<string, SubscribedPeer>>;
}

const topicsByRuntime = new WeakMap<RuntimeCore, Topics>();

export function topicsOf(core: RuntimeCore): Topics {
  const topics = topicsByRuntime.get(core) ?? { joined: new Map(), subscribers: new Map() };
  topicsByRuntime.set(core, topics);
  return topics;
}

/**
 * Lets a runtime's neighbourhoods span its network: it answers the peers' subscriptions, and subscribes at each peer.
 */
export function serveNeighbours(network: Network): void {
  const { joined, subscribers } = topicsOf(network.core);
  network.calls.handleStream(SUBSCRIBE, (topic, subscriber) => {
    const key = JSON.stringify(topic);
    joined.get(key)?.introduce(subscriber);
    const all = subscribers.get(key) ?? new Map<string, SubscribedPeer>();
    subscribers.set(key, all.set(subscriber.peer, subscriber));
    return () => {
      if (all.get(subscriber.peer) !== subscriber) return;
      all.delete(subscriber.peer);
      if (all.size === 0) subscribers.delete(key);
    };
  });
  network.onPeerJoined((peer) => {
    for (const topic of joined.values()) topic.subscribeAt(network, peer);
  });
}
