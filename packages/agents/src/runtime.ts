import { checkFunction, checkOptions, describe, RealClock, realRandomness } from "#base";
import { openDisk } from "#knowledge";
import { NETWORK_OPTIONS, type NetworkError, type NetworkOptions, toPlan, Wiring } from "#ports";
import { close } from "./component/life-cycle.ts";
import { Ensemble } from "./ensemble/ensemble.ts";
import type { ComponentError } from "./errors.ts";
import { EnsembleHost, ensembleOf, type Host } from "./host.ts";
import { environmentFrom, HOST_OPTIONS, type HostOptions } from "./host-options.ts";
import { Network } from "./network/network.ts";
import { Store } from "./store/store.ts";

export interface RuntimeOptions extends HostOptions, NetworkOptions {
  /** A folder for the tuples of durable components. One runtime uses it at a time. */
  readonly store?: string | undefined;
  /** Whether an admin API that a peer serves may replace policies and set attributes here. The default is true. */
  readonly remoteEdits?: boolean | undefined;
  /**
   * Hears of agents and devices that throw with nobody awaiting them, and of peers that refuse this runtime. The
   * default prints to standard error.
   */
  readonly onError?: (error: ComponentError | NetworkError) => void;
}

/** Components in one process, and their sessions with other runtimes. */
export interface Runtime extends Host {
  /** What its peers know it by. With a store, it is the same after a restart. */
  readonly id: string;
  /** The URLs that it listens on. */
  readonly addresses: readonly string[];
  /** The ids of the runtimes that it has a session with. */
  readonly peers: readonly string[];
}

/** Prints the failure with the stack of its cause, which leads into the user's code. */
export function printFailure({ message, cause }: Error): void {
  console.error(cause instanceof Error && cause.stack !== undefined ? `${message}\n${cause.stack}` : message);
}

class RealRuntime extends EnsembleHost implements Runtime {
  readonly id: string;
  readonly addresses: readonly string[];

  constructor(ensemble: Ensemble, id: string, addresses: readonly string[]) {
    super(ensemble);
    this.id = id;
    this.addresses = Object.freeze([...addresses]);
  }

  get peers(): readonly string[] {
    return [...(ensembleOf(this).network?.peers.keys() ?? [])];
  }
}

/**
 * Starts a runtime. It resolves once the runtime listens and has tried each peer once, and never stops retrying those
 * that did not answer.
 *
 * @example
 * const runtime = await createRuntime({ listen: ["tcp://127.0.0.1:7000"], peers: ["ws://hub:7000"], secret });
 * runtime.component({ id: "r1", attributes: { task: 1 }, agents: [seeker(60_000)] });
 */
export async function createRuntime(options: RuntimeOptions = {}): Promise<Runtime> {
  checkOptions(options, [...HOST_OPTIONS, ...NETWORK_OPTIONS, "store", "remoteEdits", "onError"], "createRuntime");
  const { onError = printFailure, store, secret, remoteEdits = true } = options;
  checkFunction(onError, "onError");
  if (options.tls !== undefined) checkOptions(options.tls, ["cert", "key", "ca"], "tls");
  if (store !== undefined && (typeof store !== "string" || store === ""))
    throw new TypeError(`store must be a folder's path, not ${describe(store)}`);
  if (typeof remoteEdits !== "boolean")
    throw new TypeError(`remoteEdits must be a boolean, not ${describe(remoteEdits)}`);
  const plan = toPlan(options);
  const { topology, range, limits } = options;
  // Imported on demand, so that a program without a topology does not pay for the readers.
  const layout = topology === undefined ? undefined : (await import("#topology")).layOut(topology, { range, limits });
  const clock = new RealClock();
  const ensemble = new Ensemble({ ...environmentFrom(options, clock, layout), randomness: realRandomness, onError });
  const { token } = realRandomness("runtime");
  const disk = store === undefined ? undefined : await openDisk(store);
  try {
    ensemble.store = disk && new Store(ensemble, disk, token());
    const id = ensemble.store?.id ?? token();
    await ensemble.store?.journal.saved();
    // Without a network, the sessions of an earlier life are ended at once, which returns their loans.
    const network =
      plan || ensemble.store?.sessions.size ? new Network(ensemble, { id, clock, secret, token }) : undefined;
    if (!remoteEdits) network?.inspection.forbidEdits();
    if (plan === undefined) await network?.close();
    const wiring = plan && network && new Wiring(network.mesh, plan, onError);
    ensemble.unplug = () => wiring?.close();
    await wiring?.start();
    return new RealRuntime(ensemble, id, wiring?.addresses ?? []);
  } catch (error) {
    await (ensemble.store === undefined && disk !== undefined ? disk.close() : close(ensemble)).catch(() => {});
    throw error;
  }
}
