import type { RuntimeCore } from "#agents";
import { serveInspection } from "#inspection";
import { serveBroadcasts, serveNeighbours } from "#neighbours";
import { Network, type NetworkSettings } from "#protocol";

/**
 * Gives a runtime its network, with the calls of neighbours, of broadcasts and of the admin. Real and simulated runtimes
 * differ only in the ports that they then open on its mesh.
 */
export function connect(core: RuntimeCore, settings: NetworkSettings, remoteEdits = true): Network {
  const network = new Network(core, settings);
  serveNeighbours(network);
  serveBroadcasts(network);
  serveInspection(network, remoteEdits);
  return network;
}
