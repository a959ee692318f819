import { setTimeout } from "node:timers/promises";
import { Subscription } from "rxjs";
import { SessionLostError } from "scel";
import { LimitError, messageOf } from "#base";
import { type EventRequest, type EventSink, follow, hearPeer } from "#inspection";
import type { Peer } from "#protocol";
import { givenName, PATIENCE, peerProblem } from "./site.ts";
import type { World } from "./world.ts";

export interface Audience extends EventSink {
  /** Events have been lost on their way from a peer. */
  overrun(reason: string): void;
}

/** Resolves once the peer is listening, or has failed to. */
function followPeer(world: World, peer: Peer, request: EventRequest, audience: Audience): Promise<void> {
  const { network, home } = world;
  return new Promise((resolve) => {
    if (network === undefined) return resolve();
    hearPeer(network, peer, request, (events) => {
      resolve();
      for (const event of events) if (audience.wants(event.type)) audience.push(event);
    }).catch((error: unknown) => {
      resolve();
      if (request.signal.aborted || peer.ended) return;
      if (error instanceof LimitError) audience.overrun(error.message);
      // A session that outlives the peer's restart has lost only the calls that were open.
      else if (error instanceof SessionLostError) void followPeer(world, peer, request, audience);
      else {
        const reason = messageOf(peerProblem(peer, error));
        audience.push({
          type: "missing",
          time: home.clock.now(),
          runtime: peer.id,
          runtimeName: givenName(peer),
          reason,
        });
      }
    });
  });
}

/**
 * Hands an audience the events of every runtime, those that join later too, until the signal aborts. It resolves once
 * the peers are listening, so that nothing done after that is missed. The filter's texts must have been checked.
 */
export async function followWorld(world: World, request: EventRequest, audience: Audience): Promise<void> {
  const { filter, signal } = request;
  const { network } = world;
  signal.throwIfAborted();
  const local = new Subscription();
  local.add(world.cores.subscribe((core) => local.add(follow(core, filter, audience))));
  const followJoiner = (peer: Peer): Promise<void> => followPeer(world, peer, request, audience);
  local.add(network?.onPeerJoined(followJoiner));
  signal.addEventListener("abort", () => local.unsubscribe());
  const listening = Promise.all(Array.from(network?.peers.values() ?? [], followJoiner));
  await Promise.race([listening, setTimeout(PATIENCE, undefined, { ref: false })]);
}
