import type { Network } from "#protocol";
import { BROADCAST, FIND, FOUND, WHEREABOUTS } from "./messages.ts";
import { BroadcastReceiver } from "./receiving.ts";
import { BroadcastSender } from "./sending.ts";
import { Whereabouts } from "./whereabouts.ts";

/** Lets a runtime's broadcasts span its network, and lets its components hear those of its peers. */
export function serveBroadcasts(network: Network): void {
  const { core, calls, datagrams, mesh } = network;
  const whereabouts = new Whereabouts(core, mesh.identity.clock);
  const sender = new BroadcastSender(network);
  const receiver = new BroadcastReceiver(core);
  calls.handleStream(WHEREABOUTS, (_body, caller) => whereabouts.subscribe(caller));
  datagrams.handle(BROADCAST, (copy, peer, age) => receiver.receive(copy, peer, age));
  datagrams.handle(FIND, (question, peer) => receiver.answer(question.id, question, peer));
  datagrams.handle(FOUND, (audience, peer) => sender.answered(audience, peer));
  core.broadcastPeers = {
    send: (broadcast) => sender.send(broadcast),
    placeChanged: (member) => whereabouts.update(member),
    close: () => sender.close(),
  };
}
