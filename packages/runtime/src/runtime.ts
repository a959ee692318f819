import {
  type ComponentError,
  CoreHost,
  close,
  coreOf,
  environmentFrom,
  HOST_OPTIONS,
  type Host,
  type HostOptions,
  RuntimeCore,
} from "#agents";
import { checkFunction, checkOptions, describe, RealClock, realRandomness } from "#base";
import { openDisk } from "#knowledge";
import { NETWORK_OPTIONS, type NetworkError, type NetworkOptions, toPlan, Wiring } from "#ports";
import { networkOf, Store } from "#protocol";
import { connect } from "./connect.ts";
import { printFailure } from "./print-failure.ts";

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

class RealRuntime extends CoreHost implements Runtime {
  readonly id: string;
  readonly addresses: readonly string[];

  constructor(core: RuntimeCore, id: string, addresses: readonly string[]) {
    super(core);
    this.id = id;
    this.addresses = Object.freeze([...addresses]);
  }

  get peers(): readonly string[] {
    return [...(networkOf(coreOf(this))?.peers.keys() ?? [])];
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
  const { onError = printFailure, store: folder, secret, remoteEdits = true } = options;
  checkFunction(onError, "onError");
  if (options.tls !== undefined) checkOptions(options.tls, ["cert", "key", "ca"], "tls");
  if (folder !== undefined && (typeof folder !== "string" || folder === ""))
    throw new TypeError(`store must be a folder's path, not ${describe(folder)}`);
  if (typeof remoteEdits !== "boolean")
    throw new TypeError(`remoteEdits must be a boolean, not ${describe(remoteEdits)}`);
  const plan = toPlan(options);
  const { topology, range, limits } = options;
  // Imported on demand, so that a program without a topology does not pay for the readers.
  const layout = topology === undefined ? undefined : (await import("#topology")).layOut(topology, { range, limits });
  const clock = new RealClock();
  const core = new RuntimeCore({ ...environmentFrom(options, clock, layout), randomness: realRandomness, onError });
  const { token } = realRandomness("runtime");
  const disk = folder === undefined ? undefined : await openDisk(folder);
  try {
    const store = disk && new Store(core, disk, token());
    const id = store?.id ?? token();
    core.store = store;
    await store?.journal.flush();
    // Without a plan, the sessions of an earlier life are ended at once, which returns their loans.
    const network =
      plan || store?.sessions.size ? connect(core, { id, clock, secret, store, token }, remoteEdits) : undefined;
    if (plan === undefined) {
      network?.drop();
      await network?.close();
    }
    const wiring = plan && network && new Wiring(network.mesh, plan, onError);
    core.closePorts = () => wiring?.close();
    await wiring?.start();
    return new RealRuntime(core, id, wiring?.addresses ?? []);
  } catch (error) {
    await (core.store === undefined && disk !== undefined ? disk.close() : close(core)).catch(() => {});
    throw error;
  }
}
